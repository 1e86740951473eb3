#pragma once

#include <string_view>

namespace machstem {

inline bool is_legacy_vtk(std::string_view bytes) {
  return bytes.substr(0, 64).find("# vtk DataFile") != std::string_view::npos;
}

/// Refuses a VTK file whose counts it could not fill. The library trusts them: it allocates what
/// they say, and reads beyond its arrays where they disagree.
void check_vtk_counts(std::string_view bytes, std::string_view source);

}  // namespace machstem
