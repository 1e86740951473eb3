#pragma once

#include <span>

#include "basis/cell_kind.hpp"
#include "basis/quadrature.hpp"
#include "mesh/cell_map.hpp"

namespace machstem {

/// A cell's own coordinates: position = centroid + axes * local. The axes follow the cell's
/// edges, so that a thin, rotated cell is as well conditioned as a square, whose local
/// coordinates fill [-1, 1] x [-1, 1].
class CellFrame {
 public:
  /// Keeps a reference to both arguments.
  CellFrame(const Cell& cell, std::span<const Curve> curves);

  CellKind kind() const { return kind_; }
  Shape shape() const { return shape_of(kind_); }
  const CellMap& map() const { return map_; }
  double area() const { return area_; }
  Point centroid() const { return origin_ + centroid_offset_; }
  const Mat2<double>& axes() const { return axes_; }
  /// The inverse of `axes`: its rows are the gradients of the local coordinates.
  const Mat2<double>& inverse_axes() const { return inverse_axes_; }

  Point local_of_reference(Point reference) const;
  Point local_of_position(Point position) const;
  /// Turns a quadrature weight on the reference cell into a share of this cell's area.
  double area_density(Point reference) const;
  /// A rule that integrates polynomials in x and y of that degree exactly.
  const CellRule& exact_rule(int degree) const;

  /// Outward normals at an edge's Gauss points, scaled so that their weighted sum is the chord's
  /// normal times its length.
  void edge_normals(int edge, std::span<Point> normals) const;

 private:
  const Cell* cell_;
  CellMap map_;
  CellKind kind_;
  Point origin_;
  Point centroid_offset_;
  Mat2<double> axes_;
  Mat2<double> inverse_axes_;
  double area_ = 0;
};

}  // namespace machstem
