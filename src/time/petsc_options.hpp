#pragma once

#include <string>
#include <vector>

namespace machstem {

/// The words after `--` on the command line, which PETSc gets when it starts.
inline std::vector<std::string>& petsc_options() {
  static std::vector<std::string> words;
  return words;
}

}  // namespace machstem
