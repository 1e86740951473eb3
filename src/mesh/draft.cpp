#include "mesh/draft.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "mesh/limits.hpp"
#include "mesh/measures.hpp"

namespace machstem {

std::int32_t Draft::group(const std::string& name) {
  const auto index = std::ranges::find(mesh.groups, name, &Mesh::Group::name) - mesh.groups.begin();
  if (index == std::ssize(mesh.groups)) {
    if (index == most_groups) {
      throw InputError("{}: the mesh has more than the limit of {} groups of edges. Merge some.",
                       mesh.source, most_groups);
    }
    mesh.groups.push_back({name});
  }
  return static_cast<std::int32_t>(index);
}

std::string Draft::cell_name(int cell) const {
  return fmt::format("cell {}", labels.empty() ? cell : labels[cell].id);
}

void Draft::reject_cell(int cell, const std::string& fault) const {
  const bool has_line = !labels.empty() && labels[cell].line > 0;
  throw InputError("{}{}: {} near {} {}", mesh.source,
                   has_line ? fmt::format(":{}", labels[cell].line) : "", cell_name(cell),
                   point_text(mesh.geometry(cell).corners[0]), fault);
}

}  // namespace machstem
