#pragma once

#include <cstdint>

#include "mesh/cell.hpp"

namespace machstem {

/// Cells of one kind share their kernels. The kind follows from the cell's own geometry alone.
enum class CellKind : std::uint8_t { triangle, parallelogram, quad, curved_triangle, curved_quad };
inline constexpr int cell_kind_count = 5;

CellKind kind_of(const Cell& cell);

constexpr Shape shape_of(CellKind kind) {
  return kind == CellKind::triangle || kind == CellKind::curved_triangle ? Shape::triangle
                                                                         : Shape::quad;
}
/// In its own frame, an affine cell looks like every other of its kind.
constexpr bool is_affine(CellKind kind) { return kind <= CellKind::parallelogram; }
constexpr bool is_curved(CellKind kind) { return kind >= CellKind::curved_triangle; }

/// The reference cell of a shape, as a mesh cell.
Cell reference_cell(Shape shape);

}  // namespace machstem
