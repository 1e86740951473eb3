#pragma once

#include <string>

#include "time/implicit/petsc.hpp"

namespace machstem {

/// Why the last step failed, in plain words and by PETSc's name for it; empty if it did not.
std::string explain_failure(TS stepper);

}  // namespace machstem
