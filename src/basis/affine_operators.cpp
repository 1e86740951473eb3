#include "basis/cell_operators.hpp"

namespace machstem {
namespace {

class AffineOperators final : public CellOperators {
 public:
  AffineOperators(CellKind kind, int degree, int variables)
      : CellOperators(kind, degree, variables) {
    const Cell cell = reference_cell(shape_of(kind));
    const CellBasis basis(cell, {}, degree);
    const int volume = points().volume_points;
    const int quadrature = points().corners().first;

    values_ = Matrix(points().all().count, modes() - 1);
    Matrix weak_form(modes(), volume + quadrature);
    Matrix moments(modes(), volume);
    for (int q = 0; q < values_.rows(); ++q) {
      const auto& [at, weight] = points().points[q];
      const Point local = basis.local_of_reference(at);
      const ModeValues phi = basis.values(local);
      const auto gradient = basis.gradients(local);
      for (int k = 0; k < modes(); ++k) {
        if (k > 0) values_(q, k - 1) = phi[k];
        if (q < volume) {
          moments(k, q) = weight * phi[k];
          weak_form(k, q) = weight * gradient[k].x;
          weak_form(k, volume + q) = weight * gradient[k].y;
        } else if (q < quadrature) {
          weak_form(k, volume + q) = -weight * phi[k];
        }
      }
    }
    divergence_ = basis.inverse_mass() * weak_form;
    projection_ = basis.inverse_mass() * moments;
    largest_ = largest_values(basis);
  }

  void evaluate(const Pack* /*geometry*/, PointRange range, const Pack* modes,
                Pack* values) const override {
    expand(values_.view().middle_rows(range.first, range.count), modes, variables(), values);
  }

  void weak_divergence(const Pack* /*geometry*/, const Pack* fluxes, Pack* modes) const override {
    multiply(divergence_.view(), fluxes, variables(), modes);
  }

  void project(const Pack* /*geometry*/, const Pack* values, Pack* modes) const override {
    multiply(projection_.view(), values, variables(), modes);
  }

  void bound_deviation(const Pack* /*geometry*/, const Pack* modes, Pack* bound) const override {
    sum_mode_sizes(largest_.data(), modes, bound);
  }

 private:
  Matrix values_;
  Matrix divergence_;
  Matrix projection_;
  ModeValues largest_{};
};

}  // namespace

std::unique_ptr<CellOperators> make_affine_operators(CellKind kind, int degree, int variables) {
  return std::make_unique<AffineOperators>(kind, degree, variables);
}

}  // namespace machstem
