#include "time/wave_speeds.hpp"

namespace machstem {

namespace {

/// An affine cell's edges follow from its metric, which a sweep has in cache. These are one edge
/// for each direction, with its length over twice the area of a triangle, or that of a
/// parallelogram.
int affine_edges(const Space& space, int batch, EdgeNormal* edges) {
  const auto& [first, second] = space.metric(batch).gradients;
  const std::array<Vec2<Pack>, 3> normals{first, second, first + second};
  const int count = space.grid()[batch].kind == CellKind::triangle ? 3 : 2;
  for (int edge = 0; edge < count; ++edge) {
    const Pack length = norm(normals[edge]);
    edges[edge] = {select(length > Pack(0.0), 1.0 / length, 0.0) * normals[edge], 0.5 * length};
  }
  return count;
}

}  // namespace

Pack crossing_rate(const Space& space, int batch, const Pack* state, double time,
                   const CourantLimits& limits) {
  const CellKind kind = space.grid()[batch].kind;
  std::array<EdgeNormal, 4> storage;
  auto edges = std::span(storage).first(space.grid()[batch].edges());
  if (is_affine(kind)) {
    edges = edges.first(affine_edges(space, batch, edges.data()));
  } else {
    space.edge_normals(batch, edges);
    const Pack scale = (edges.size() == 3 ? 0.5 : 1.0) * space.metric(batch).inverse_area;
    for (EdgeNormal& edge : edges) edge.length *= scale;
  }

  const Model& model = space.model();
  const int width = model.coefficient_count();
  const int degree = space.degree();
  const Pack* coefficients = space.coefficients(batch, time);
  Pack worst(0.0);
  for (int q = 0; q < (width > 0 ? space.points(batch).volume_points : 1); ++q) {
    std::array<Pack, 4> rates{};
    model.swept_area_rates({state, coefficients + q * width}, edges, rates.data());
    if (shape_of(kind) == Shape::triangle) {
      worst = max((rates[0] + rates[1] + rates[2]) * (1 / limits.triangle[degree]), worst);
    } else {
      const Pack a = max(rates[0], rates[2]);
      const Pack b = max(rates[1], rates[3]);
      worst = max((max(a, b) + limits.cross_share[degree] * min(a, b)) * (1 / limits.quad[degree]),
                  worst);
    }
  }
  return worst;
}

Pack StepLimit::include(int batch, const Pack* state) {
  const Pack rate = crossing_rate(scheme_.space, batch, state, time_, *limits_);
  include(rate);
  return rate;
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
  return largest_lane(fastest_);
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
