#pragma once

#include "time/implicit/unknowns.hpp"

// What keeps density and pressure positive while Newton's method searches.

namespace machstem {

/// Zhang and Shu's scaling, up to a floor at this share of the mean's values.
void keep_points_positive(const Space& space, double floor, Field& u);

/// Cuts back the Newton step from `x` to `x - step` in each cell whose mean would lose most of
/// its density or pressure.
void cut_back(const Unknowns& unknowns, const double* x, double* step);

}  // namespace machstem
