#pragma once

#include <array>
#include <vector>

#include "core/sizes.hpp"

namespace machstem {

/// The largest stable steps, by degree. An edge's rate is its length times the wave speed along its
/// normal, over the cell's area.
struct CourantLimits {
  using ByDegree = std::array<double, max_degree + 1>;

  /// For the step times half the sum of the rates.
  ByDegree triangle;
  /// For the step times the rate along the faster axis, plus `cross_share` of that along the other.
  /// The share is small, as the highest modes of a total degree each vary along one axis only.
  ByDegree quad;
  ByDegree cross_share;

  /// With both axes counted in full: a plain Courant number, by which implicit schemes measure.
  CourantLimits with_full_cross_share() const {
    CourantLimits limits = *this;
    limits.cross_share.fill(1);
    return limits;
  }
};

/// A Runge-Kutta method in Shu and Osher's form. Each stage takes a forward Euler step from the
/// one before and averages it with an earlier solution, so that limiting it keeps its bounds.
struct SspMethod {
  struct Stage {
    /// The Euler step's length, as a fraction of the step.
    double substep;
    /// The Euler step's weight in the average.
    double share;
    /// If not zero, the average with this share instead is what later stages average with. One
    /// stage at most may have it.
    double kept_share = 0;
    // Butcher's c and b, which follow from the above: where in the step the derivative is taken,
    // and its weight in the whole step.
    double time = 0;
    double weight = 0;
  };

  SspMethod(std::vector<Stage> given, const CourantLimits& limits);

  std::vector<Stage> stages;
  CourantLimits courant_limits;
  double longest_substep = 0;
};

SspMethod forward_euler();
SspMethod ssprk2();
SspMethod ssprk3();
SspMethod ssprk104();
SspMethod ssprk144();

}  // namespace machstem
