#include "basis/point_set.hpp"

#include "mesh/cell_map.hpp"

namespace machstem {

// A curved map raises the degree of every integrand, so those cells get a richer rule.
PointSet::PointSet(CellKind kind, int degree)
    : points(is_curved(kind) ? product_rule(shape_of(kind), degree + 2)
                             : symmetric_rule(shape_of(kind), degree)),
      volume_points(static_cast<int>(points.size())),
      edge_points(degree + 1),
      edge_count(corner_count(shape_of(kind))) {
  for (int edge = 0; edge < edge_count; ++edge) {
    for (const auto& [along, weight] : gauss_rule(edge_points)) {
      points.push_back({reference_edge_point(shape_of(kind), edge, along), weight});
    }
  }
  for (int corner = 0; corner < edge_count; ++corner) {
    points.push_back({reference_corner(shape_of(kind), corner), 0});
  }
}

}  // namespace machstem
