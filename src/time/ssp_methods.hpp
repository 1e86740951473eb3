#pragma once

#include <array>
#include <vector>

#include "core/sizes.hpp"

namespace machstem {

/// The largest stable dt * sum(edge length * wave speed) / (2 * area), by Shape and degree.
using CourantLimits = std::array<std::array<double, max_degree + 1>, 2>;

/// A Runge-Kutta method in Shu and Osher's form. Each stage takes a forward Euler step from the
/// one before and averages it with an earlier solution, so that limiting it keeps its bounds.
struct SspMethod {
  struct Stage {
    /// Where in the step its derivative is taken.
    double time;
    /// The Euler step's weight in the average.
    double share;
    /// The derivative's weight in the whole step: Butcher's b.
    double weight;
    /// If not zero, the average with this share instead is what later stages average with.
    double kept_share = 0;
  };

  /// The Euler step's length, as a fraction of the step.
  double substep;
  std::vector<Stage> stages;
  CourantLimits courant_limits;
};

SspMethod forward_euler();
SspMethod ssprk2();
SspMethod ssprk3();
SspMethod ssprk104();

}  // namespace machstem
