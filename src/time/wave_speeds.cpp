#include "time/wave_speeds.hpp"

namespace machstem {

Pack crossing_rate(const Space& space, int batch, const Pack* state, double time) {
  std::array<EdgeNormal, 4> storage;
  const auto edges = std::span(storage).first(space.grid()[batch].edges());
  space.edge_normals(batch, edges);
  const Model& model = space.model();
  const int width = model.coefficient_count();
  const Pack* coefficients = space.coefficients(batch, time);
  Pack swept = model.swept_area_rate({state, coefficients}, edges);
  for (int q = 1; width > 0 && q < space.points(batch).volume_points; ++q) {
    swept = max(model.swept_area_rate({state, coefficients + q * width}, edges), swept);
  }
  return 0.5 * swept * space.metric(batch).inverse_area;
}

void StepLimit::include(int batch, const Pack* state) {
  if (const int later = batch + prefetch_lead; later < scheme_.space.grid().batches()) {
    prefetch(&scheme_.space.outline(later), sizeof(Outline));
  }
  Pack& so_far = fastest_[static_cast<int>(shape_of(scheme_.space.grid()[batch].kind))];
  so_far = max(crossing_rate(scheme_.space, batch, state, time_), so_far);
}

double StepLimit::inverse_step(const Field& u) {
  const Space& space = scheme_.space;
  const Grid& grid = space.grid();
  PointBuffer outer;
  for (int batch = grid.cell_batches(); batch < grid.batches(); ++batch) {
    const MirrorBatch& mirror = grid.mirror(batch);
    if (!grid.is_owned(mirror.sources[0])) break;
    if (space.boundaries()[mirror.condition].formulas.empty()) continue;
    scheme_.mirrors.outer_states(u, batch, 1, time_, outer.data());
    for (int q = 0; q < space.points(batch).volume_points; ++q) {
      include(batch, &outer[q * space.variables()]);
    }
  }
  return max(largest_lane(fastest_[0]) / (*limits_)[0][space.degree()],
             largest_lane(fastest_[1]) / (*limits_)[1][space.degree()]);
}

double inverse_stable_step(const Scheme& scheme, const Field& u, double time,
                           const CourantLimits& limits) {
  StepLimit limit(scheme, limits, time);
  for (int batch = 0; batch < scheme.space.grid().owned_batches(); ++batch) {
    limit.include(batch, u[batch]);
  }
  return limit.inverse_step(u);
}

std::optional<double> read_fixed_step(const Space& space, const Section& time) {
  if (!time.has("dt")) return std::nullopt;
  const double step = FormulaSet({time.formula("dt", Variables::size)})
                          .value({}, 0, space.subdomain().facts.smallest_h);
  if (step <= 0) time.reject("dt", "must be positive");
  return step;
}

}  // namespace machstem
