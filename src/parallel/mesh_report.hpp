#pragma once

#include <filesystem>
#include <string>

#include "mesh/mesh.hpp"

namespace machstem {

/// What `machstem mesh` prints; both forms end with a newline.
struct MeshReport {
  std::string text;
  std::string json;
};

/// Counts, area, groups and the worst cell, and the statistics of a partition unless `parts` is 0.
/// A group's edges are counted as the file has them, before periodic sides are joined.
MeshReport report_mesh(const Mesh& mesh, int parts = 0);

/// The same for a file. It does not communicate: call it on one rank.
MeshReport report_mesh_file(const std::filesystem::path& file, int parts = 0);

}  // namespace machstem
