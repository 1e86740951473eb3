#include "time/implicit/unknowns.hpp"

#include <cmath>

namespace machstem {
namespace {

double power_of_two_near(double size) { return std::exp2(std::round(std::log2(size))); }

}  // namespace

Unknowns::Unknowns(const Space& space) : space_(&space), units_(space.width(), 1.0) {}

void Unknowns::set_scales(const Values& scales) {
  const Cell square = reference_cell(Shape::quad);
  const Matrix mass = CellBasis(square, {}, space_->degree()).mass();
  const MeshFacts& mesh = space_->subdomain().facts;
  for (int v = 0; v < space_->variables(); ++v) {
    for (int k = 0; k < space_->modes(); ++k) {
      units_[k * space_->variables() + v] = power_of_two_near(scales[v] / sqrt(mass(k, k)));
    }
    // An error in the inflow weighs as much as the same amount spread over all cells.
    inflow_units_[v] = power_of_two_near(scales[v] * mesh.area / std::sqrt(mesh.cells));
  }
}

void Unknowns::store(const Field& u, double* entries) const {
  const int width = space_->width();
  for (const Slot slot : space_->grid().owned_slots()) {
    for (int i = 0; i < width; ++i) *entries++ = u.at(slot, i) / units_[i];
  }
}

void Unknowns::load(const double* entries, Field& u) const {
  const int width = space_->width();
  for (const Slot slot : space_->grid().owned_slots()) {
    for (int i = 0; i < width; ++i) u.at(slot, i) = *entries++ * units_[i];
  }
  space_->pad(u);
}

void Unknowns::store_inflow(const Values& inflow, double* entries) const {
  entries += cells() * space_->width();
  std::fill_n(entries, space_->width(), 0.0);
  for (int v = 0; v < space_->variables(); ++v) entries[v] = inflow[v] / inflow_units_[v];
}

Values Unknowns::load_inflow(const double* entries) const {
  entries += cells() * space_->width();
  Values inflow{};
  for (int v = 0; v < space_->variables(); ++v) inflow[v] = entries[v] * inflow_units_[v];
  return inflow;
}

Values largest_scales(const Space& space, const Field& u) {
  Values largest{};
  VariableBuffer sizes;
  for (int batch = 0; batch < space.grid().owned_batches(); ++batch) {
    space.model().scales(u[batch], sizes.data());
    for (int v = 0; v < space.variables(); ++v) {
      const Pack size = select(space.metric(batch).active(), sizes[v], 0.0);
      largest[v] = max(largest_lane(size), largest[v]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, largest.data(), space.variables(), MPI_DOUBLE, MPI_MAX,
                space.communicator().handle());
  return largest;
}

}  // namespace machstem
