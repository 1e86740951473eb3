#pragma once

#include <span>
#include <string>

#include "mesh/cell.hpp"

namespace machstem {

/// The area within the corners; negative if they run clockwise.
double straight_area(const Cell& cell);
/// The area within the curved edges.
double cell_area(const Cell& cell, std::span<const Curve> curves);
double longest_edge(const Cell& cell);
/// Area over the longest edge: the length that tolerances refer to, as it suits thin cells too.
double thickness(const Cell& cell);
Point edge_midpoint(const Cell& cell, int edge);

/// The least over the greatest Jacobian determinant: 1 on an affine cell, negative on a tangled
/// one. A curved cell is sampled.
double jacobian_ratio(const Cell& cell, std::span<const Curve> curves);

/// 1 for an equilateral triangle or a square, falling to 0 as a cell gets thin, skewed or folded.
double cell_quality(const Cell& cell, std::span<const Curve> curves);

/// `(x, y)` for messages.
std::string point_text(Point point);

}  // namespace machstem
