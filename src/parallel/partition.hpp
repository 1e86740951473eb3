#pragma once

#include <span>
#include <vector>

#include "mesh/mesh.hpp"
#include "parallel/subdomain.hpp"

namespace machstem {

/// A cell's cost in the residual: a quad takes about a quarter longer than a triangle.
constexpr int cell_weight(Shape shape) { return shape == Shape::triangle ? 4 : 5; }

/// The part of each cell, by METIS. No part is empty unless there are more parts than cells.
std::vector<int> partition_cells(const Mesh& mesh, int parts);

/// A Subdomain by the indices of its cells in the whole mesh.
struct Share {
  std::vector<int> cells;
  int owned = 0;
  std::vector<Link> links;
};

/// Each part's cells, halo of vertex neighbours, and links.
std::vector<Share> shares_of(const Mesh& mesh, std::span<const int> part_of_cell, int parts);

}  // namespace machstem
