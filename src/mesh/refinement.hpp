#pragma once

#include "mesh/mesh.hpp"

namespace machstem {

/// Splits cell c into the cells 4c to 4c + 3, which keep its curve, groups and periodicity.
Mesh refined(const Mesh& coarse);

}  // namespace machstem
