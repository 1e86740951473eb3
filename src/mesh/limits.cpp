#include "mesh/limits.hpp"

#include <unistd.h>

#include "core/error.hpp"

namespace machstem {

double physical_memory() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

void check_cell_count(double cells, const std::string& origin) {
  if (cells > most_cells) {
    throw InputError("{}: {:.4g} cells are more than the limit of {} million. Use a coarser mesh.",
                     origin, cells, most_cells / 1'000'000);
  }
  constexpr double bytes_a_cell = 200;
  if (cells * bytes_a_cell > physical_memory()) {
    throw InputError(
        "{}: {:.4g} cells need about {:.0f} GB on the rank that builds the mesh, but its machine "
        "has {:.0f} GB. Use a coarser mesh or a larger machine.",
        origin, cells, cells * bytes_a_cell / 1e9, physical_memory() / 1e9);
  }
}

}  // namespace machstem
