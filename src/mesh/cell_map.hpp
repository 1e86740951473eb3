#pragma once

#include <span>

#include "mesh/cell.hpp"

namespace machstem {

/// Corner k of the reference triangle (0,0), (1,0), (0,1) or of the unit square.
Point reference_corner(Shape shape, int corner);

/// The reference point at the fraction `along` of an edge.
Point reference_edge_point(Shape shape, int edge, double along);

/// The map from the reference cell to a cell, straight or curved.
class CellMap {
 public:
  CellMap(const Cell& cell, std::span<const Curve> curves);

  /// 1 for a cell without a Curve.
  int order() const;
  /// Position less corner 0, which keeps its digits on a small cell far from the origin.
  Point offset(Point reference) const;
  Point position(Point reference) const;
  Mat2<double> jacobian(Point reference) const;

 private:
  const Cell* cell_;
  const Curve* curve_;
};

}  // namespace machstem
