#include "mesh/cell_map.hpp"

#include "mesh/lagrange.hpp"

namespace machstem {

Point reference_corner(Shape shape, int corner) {
  constexpr std::array<Point, 4> square{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  return square[shape == Shape::triangle && corner == 2 ? 3 : corner];
}

Point reference_edge_point(Shape shape, int edge, double along) {
  const Point start = reference_corner(shape, edge);
  return start + along * (reference_corner(shape, (edge + 1) % corner_count(shape)) - start);
}

namespace {

/// What a quad has beyond a parallelogram; exactly zero if opposite edges are equal.
Point twist(const Cell& cell) {
  if (cell.shape == Shape::triangle) return {};
  return (cell.corners[2] - cell.corners[3]) - (cell.corners[1] - cell.corners[0]);
}

Mat2<double> edges_at_first_corner(const Cell& cell) {
  return {cell.corners[1] - cell.corners[0], cell.corners[cell.edges() - 1] - cell.corners[0]};
}

}  // namespace

CellMap::CellMap(const Cell& cell, std::span<const Curve> curves)
    : cell_(&cell), curve_(cell.curve < 0 ? nullptr : &curves[cell.curve]) {}

int CellMap::order() const { return curve_ == nullptr ? 1 : curve_->order; }

Point CellMap::offset(Point reference) const {
  if (curve_ == nullptr) {
    return edges_at_first_corner(*cell_) * reference + reference.x * reference.y * twist(*cell_);
  }
  Point sum;
  for_each_node(cell_->shape, order(), [&](int node, Lattice at) {
    const double weight = shape_function(cell_->shape, order(), at, reference).value;
    sum += weight * (curve_->nodes[node] - cell_->corners[0]);
  });
  return sum;
}

Point CellMap::position(Point reference) const { return cell_->corners[0] + offset(reference); }

Mat2<double> CellMap::jacobian(Point reference) const {
  if (curve_ == nullptr) {
    const auto [first, second] = edges_at_first_corner(*cell_);
    return {first + reference.y * twist(*cell_), second + reference.x * twist(*cell_)};
  }
  Mat2<double> sum;
  for_each_node(cell_->shape, order(), [&](int node, Lattice at) {
    const Point gradient = shape_function(cell_->shape, order(), at, reference).gradient;
    const Point arm = curve_->nodes[node] - cell_->corners[0];
    sum.first += gradient.x * arm;
    sum.second += gradient.y * arm;
  });
  return sum;
}

}  // namespace machstem
