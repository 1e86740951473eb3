#pragma once

#include <vector>

#include "basis/cell_kind.hpp"
#include "basis/quadrature.hpp"

namespace machstem {

/// A run of a PointSet's points.
struct PointRange {
  int first = 0;
  int count = 0;

  bool operator==(const PointRange&) const = default;
};

/// The points at which the scheme looks at a cell: the volume rule's, then each edge's Gauss
/// points, then the corners.
struct PointSet {
  PointSet(CellKind kind, int degree);

  PointRange volume() const { return {0, volume_points}; }
  PointRange edges() const { return {volume_points, edge_count * edge_points}; }
  PointRange corners() const { return {volume_points + edge_count * edge_points, edge_count}; }
  PointRange all() const { return {0, static_cast<int>(points.size())}; }

  /// Reference positions. The weights add up to 1 over the volume and over each edge.
  CellRule points;
  int volume_points;
  int edge_points;
  int edge_count;
};

}  // namespace machstem
