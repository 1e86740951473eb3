#pragma once

#include "physics/model.hpp"

namespace machstem {

/// Gives the waves that enter along `-normal` their amplitudes in a cell's `mean`, and leaves the
/// other waves of `state` as they are. An incoming wave that is extrapolated from the cell's own
/// polynomial feeds on itself, and grows like t^degree.
void hold_incoming_waves(const Model& model, States mean, const Vec2<Pack>& normal, Pack* state);

}  // namespace machstem
