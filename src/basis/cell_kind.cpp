#include "basis/cell_kind.hpp"

#include <algorithm>
#include <limits>

#include "mesh/cell_map.hpp"

namespace machstem {

CellKind kind_of(const Cell& cell) {
  const bool triangle = cell.shape == Shape::triangle;
  if (cell.curve >= 0) return triangle ? CellKind::curved_triangle : CellKind::curved_quad;
  if (triangle) return CellKind::triangle;

  // Only the round-off of the coordinates is forgiven: more would disturb a uniform flow.
  const Point twist = cell.edge_vector(0) + cell.edge_vector(2);
  const double size = std::max(norm(cell.corners[0]), norm(cell.corners[2]));
  const double round_off = 4 * std::numeric_limits<double>::epsilon() * size;
  return norm(twist) <= round_off ? CellKind::parallelogram : CellKind::quad;
}

Cell reference_cell(Shape shape) {
  Cell cell;
  cell.shape = shape;
  for (int corner = 0; corner < cell.edges(); ++corner) {
    cell.corners[corner] = reference_corner(shape, corner);
  }
  return cell;
}

}  // namespace machstem
