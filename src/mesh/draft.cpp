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

std::string Draft::place(Label label) const {
  return label.line > 0 ? fmt::format("{}:{}", mesh.source, label.line) : mesh.source;
}

void Draft::reject_cell(int cell, const std::string& fault) const {
  throw InputError("{}: {} near {} {}", place(labels.empty() ? Label{} : labels[cell]),
                   cell_name(cell), point_text(mesh.geometry(cell).corners[0]), fault);
}

}  // namespace machstem
