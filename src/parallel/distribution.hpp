#pragma once

#include <span>

#include "mesh/mesh.hpp"
#include "parallel/subdomain.hpp"

namespace machstem {

/// Hands each rank the cells whose part is its number, with their halo. Collective; `mesh` and
/// `part_of_cell` are read on the root only.
Subdomain distribute(const Mesh& mesh, std::span<const int> part_of_cell,
                     const Communicator& communicator);

MeshFacts facts_of(const Mesh& mesh);

/// For each of `mesh.group_sets`, its index in `MeshFacts::group_sets`, or -1.
std::vector<int> open_group_sets(const Mesh& mesh);

}  // namespace machstem
