#include "mesh/recipe.hpp"

#include <cmath>

#include "core/error.hpp"
#include "mesh/formats/formats.hpp"
#include "mesh/limits.hpp"
#include "mesh/periodic.hpp"
#include "mesh/refinement.hpp"
#include "mesh/topology.hpp"

namespace machstem {
namespace {

std::vector<double> read_interval(const Section& table, Section::Key key, std::int64_t cells) {
  std::vector<double> ends = table.numbers(key, 2);
  if (ends[0] >= ends[1]) table.reject(key, "the first number must be less than the second");
  const double reach = std::max(std::abs(ends[0]), std::abs(ends[1]));
  const double spacing = (ends[1] - ends[0]) / static_cast<double>(cells);
  if (reach > largest_coordinate || spacing < std::max(shortest_length, 1e-12 * reach)) {
    table.reject(key, fmt::format("cells of width {:.3g} at {:.3g} are beyond double precision; "
                                  "move or scale the rectangle",
                                  spacing, reach));
  }
  return ends;
}

Rectangle read_rectangle(const Section& table) {
  Rectangle rectangle;
  const auto squares = table.integers("cells", 2, 1, most_cells);
  rectangle.squares = {static_cast<int>(squares[0]), static_cast<int>(squares[1])};
  const auto x = read_interval(table, "x", squares[0]);
  const auto y = read_interval(table, "y", squares[1]);
  rectangle.low = {x[0], y[0]};
  rectangle.high = {x[1], y[1]};
  const std::string shape = table.choice("shape", {"quad", "triangle", "mixed"}, "quad");
  if (shape == "triangle") rectangle.cells = Rectangle::Cells::triangle;
  if (shape == "mixed") rectangle.cells = Rectangle::Cells::mixed;
  rectangle.jitter = table.number("jitter", 0.0);
  if (rectangle.jitter < 0 || rectangle.jitter > 0.5) {
    table.reject("jitter", "must be from 0 to 0.5, as a fraction of the spacing");
  }
  return rectangle;
}

Draft draft_of(const MeshRecipe& recipe) {
  const auto check_refined = [&](double cells) {
    check_cell_count(std::ldexp(cells, 2 * recipe.refinements), recipe.refine_origin);
  };
  if (recipe.rectangle) {
    check_cell_count(recipe.rectangle->cell_count(), recipe.source_origin);
    check_refined(recipe.rectangle->cell_count());
    return draft_rectangle(*recipe.rectangle);
  }
  std::error_code error;
  if (!std::filesystem::exists(recipe.file, error) && !error) {
    throw InputError("{}: there is no file \"{}\". The path is relative to the case file.",
                     recipe.source_origin, recipe.file.string());
  }
  Draft draft = read_mesh_file(recipe.file);
  check_refined(draft.mesh.size());
  return draft;
}

/// Of a file and a rectangle, the one that `--set` gave replaces the case's.
bool reads_a_file(const Section& mesh) {
  if (!mesh.has("file") && !mesh.has("rectangle"))
    mesh.reject("", "needs either file or rectangle");
  if (mesh.has("file") != mesh.has("rectangle")) return mesh.has("file");
  if (mesh.is_overridden("file") == mesh.is_overridden("rectangle")) {
    mesh.reject("file", "give either file or rectangle, not both");
  }
  mesh.tolerate({"file", "rectangle"});
  return mesh.is_overridden("file");
}

}  // namespace

MeshRecipe read_mesh_recipe(const Section& mesh, int extra_refinements) {
  MeshRecipe recipe;
  const bool has_file = reads_a_file(mesh);
  if (has_file) {
    recipe.file = mesh.path("file");
    recipe.ignore_file_periodicity = mesh.flag("ignore_file_periodicity", false);
  } else {
    recipe.rectangle = read_rectangle(mesh.section("rectangle"));
    mesh.tolerate({"ignore_file_periodicity"});
  }
  recipe.periodic = mesh.name_lists("periodic");
  for (const auto& pair : recipe.periodic) {
    if (pair.size() != 2) {
      mesh.reject("periodic", R"(must list pairs of groups, such as [["left", "right"]])");
    }
  }
  recipe.refinements = static_cast<int>(mesh.integer("refine", 0, 14, 0)) + extra_refinements;
  recipe.source_origin = mesh.origin(has_file ? "file" : "rectangle");
  recipe.periodic_origin = mesh.origin("periodic");
  recipe.refine_origin = mesh.origin("refine");
  return recipe;
}

Mesh build_mesh(const MeshRecipe& recipe) {
  Mesh mesh = connect_cells(draft_of(recipe), !recipe.ignore_file_periodicity);
  for (const auto& pair : recipe.periodic) {
    join_groups(mesh, pair[0], pair[1], recipe.periodic_origin);
  }
  merge_periodic_nodes(mesh);
  for (int level = 0; level < recipe.refinements; ++level) mesh = refined(mesh);
  return mesh;
}

Mesh build_mesh(const Section& mesh, int extra_refinements) {
  return build_mesh(read_mesh_recipe(mesh, extra_refinements));
}

}  // namespace machstem
