#pragma once

#include "mesh/draft.hpp"

namespace machstem {

/// Turns clockwise cells round, and refuses those that are flat or tangled.
void orient_cells(Draft& draft);

/// Refuses a connected mesh whose cells touch without sharing whole edges.
void check_conformity(const Draft& draft);

/// Whether the edges of two sides, the first moved by `shift`, follow the same curve.
bool curves_agree(const Mesh& mesh, Side a, Side b, Point shift, double tolerance);

}  // namespace machstem
