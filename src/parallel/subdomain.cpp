#include "parallel/subdomain.hpp"

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include "mesh/recipe.hpp"
#include "parallel/distribution.hpp"
#include "parallel/partition.hpp"

namespace machstem {
namespace {

/// glibc would keep the freed pages, and the root would look as large as the whole mesh.
void return_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

Subdomain build_and_distribute(const Section& table, const Communicator& communicator,
                               int extra_refinements) {
  Mesh mesh;
  std::vector<int> part_of_cell;
  communicator.together([&] {
    const MeshRecipe recipe = read_mesh_recipe(table, extra_refinements);
    if (!communicator.is_root()) return;
    mesh = build_mesh(recipe);
    part_of_cell = partition_cells(mesh, communicator.size());
    return_freed_memory();
  });
  return distribute(mesh, part_of_cell, communicator);
}

}  // namespace

Subdomain load_subdomain(const Section& mesh, const Communicator& communicator,
                         int extra_refinements) {
  Subdomain subdomain = build_and_distribute(mesh, communicator, extra_refinements);
  return_freed_memory();
  return subdomain;
}

}  // namespace machstem
