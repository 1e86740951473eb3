#include "mesh/rectangle.hpp"

#include <algorithm>
#include <cmath>

#include "core/mixing.hpp"

namespace machstem {
namespace {

/// A point of the unit disc that depends on `seed` alone.
Point random_in_disc(std::uint64_t seed) {
  const auto draw = [&] {
    seed = mixed_bits(seed);
    return std::ldexp(static_cast<double>(seed >> 40U), -23) - 1;
  };
  while (true) {
    const Point point{draw(), draw()};
    if (dot(point, point) <= 1) return point;
  }
}

std::array<int, 4> square_at(int lower_left, int row) {
  return {lower_left, lower_left + 1, lower_left + row + 1, lower_left + row};
}

bool is_well_convex(const std::vector<Point>& nodes, const std::array<int, 4>& square,
                    double plain_area) {
  for (int k = 0; k < 4; ++k) {
    const Point at = nodes[square[k]];
    const double corner = cross(nodes[square[(k + 1) % 4]] - at, nodes[square[(k + 3) % 4]] - at);
    if (corner < 0.1 * plain_area) return false;
  }
  return true;
}

void jitter_inner_nodes(const Rectangle& rectangle, std::vector<Point>& nodes) {
  const auto [columns, rows] = rectangle.squares;
  const int row = columns + 1;
  const Point size = rectangle.high - rectangle.low;
  const Point spacing{size.x / columns, size.y / rows};
  for (int j = 1; j < rows; ++j) {
    for (int i = 1; i < columns; ++i) {
      const int node = j * row + i;
      const Point home = nodes[node];
      const Point move = rectangle.jitter * random_in_disc(node);
      const std::array around{node, node - 1, node - row, node - row - 1};
      for (const double share : {1.0, 0.5, 0.25, 0.0}) {
        nodes[node] = home + share * Point{move.x * spacing.x, move.y * spacing.y};
        const auto is_convex = [&](int lower_left) {
          return is_well_convex(nodes, square_at(lower_left, row), spacing.x * spacing.y);
        };
        if (std::ranges::all_of(around, is_convex)) break;
      }
    }
  }
}

std::vector<double> grid_lines(double low, double high, int intervals) {
  std::vector<double> lines(intervals + 1, high);
  for (int i = 0; i < intervals; ++i) lines[i] = low + (high - low) * i / intervals;
  return lines;
}

}  // namespace

double Rectangle::cell_count() const {
  const double count = 1.0 * squares[0] * squares[1];
  if (cells == Cells::mixed) return count + std::floor(count / 2);
  return cells == Cells::quad ? count : 2 * count;
}

Draft draft_rectangle(const Rectangle& rectangle) {
  const auto [columns, rows] = rectangle.squares;
  const int row = columns + 1;
  Draft draft;
  Mesh& mesh = draft.mesh;
  mesh.source = "the rectangle";

  const std::vector<double> xs = grid_lines(rectangle.low.x, rectangle.high.x, columns);
  mesh.nodes.reserve(xs.size() * (rows + 1));
  for (const double y : grid_lines(rectangle.low.y, rectangle.high.y, rows)) {
    for (const double x : xs) mesh.nodes.push_back({x, y});
  }
  if (rectangle.jitter > 0) jitter_inner_nodes(rectangle, mesh.nodes);

  mesh.elements.reserve(static_cast<std::size_t>(rectangle.cell_count()));
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      const auto [a, b, c, d] = square_at(j * row + i, row);
      if (rectangle.cells == Rectangle::Cells::quad ||
          (rectangle.cells == Rectangle::Cells::mixed && (i + j) % 2 == 0)) {
        mesh.elements.push_back({.nodes = {a, b, c, d}, .shape = Shape::quad});
      } else {
        mesh.elements.push_back({.nodes = {a, b, c}});
        mesh.elements.push_back({.nodes = {a, c, d}});
      }
    }
  }

  const auto add_side = [&](const char* name, int first, int stride, int count) {
    const int group = draft.group(name);
    for (int k = 0; k < count; ++k) {
      draft.lines.push_back({first + k * stride, first + (k + 1) * stride, group});
    }
  };
  add_side("left", 0, row, rows);
  add_side("right", columns, row, rows);
  add_side("bottom", 0, 1, columns);
  add_side("top", rows * row, 1, columns);
  return draft;
}

}  // namespace machstem
