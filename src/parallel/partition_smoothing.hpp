#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace machstem {

/// Shortens the jagged borders that partitioning clusters of cells leaves. No part grows beyond
/// the heaviest one.
void smooth_borders(const Mesh& mesh, int parts, std::vector<int>& part_of_cell);

}  // namespace machstem
