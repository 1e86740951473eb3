#pragma once

#include <limits>

#include "physics/defaults.hpp"

// Zhang and Shu's scaling for any equation that lists `positive` primitive variables. Each must
// be a concave function of the conserved ones wherever those before it in the list are positive,
// as density and then pressure are.

namespace machstem::positivity {

/// The least values that a cell with this mean may take, by primitive variable. Floors relative
/// to the cell's own mean need no units, and they bound the wave speeds at its points.
template <class Eq>
MACHSTEM_INLINE VectorOf<Eq> floors(const Eq& equation, const VectorOf<Eq>& mean) {
  if constexpr (requires { equation.floors(mean); }) {
    return equation.floors(mean);
  } else {
    const auto w = defaults::to_primitive<Eq, Pack>(equation, mean);
    return tabulate<Eq::variable_count>([&](int v) { return 1e-3 * w[v]; });
  }
}

template <class Eq>
MACHSTEM_INLINE Mask is_admissible(const Eq& equation, const VectorOf<Eq>& q) {
  Pack size(0.0);
  MACHSTEM_UNROLL
  for (const Pack& value : q) size += abs(value);
  Mask good = size < Pack(std::numeric_limits<double>::infinity());
  const auto w = defaults::to_primitive<Eq, Pack>(equation, q);
  MACHSTEM_UNROLL
  for (const int v : defaults::positive<Eq>()) good = good && w[v] > Pack(0.0);
  return good;
}

/// `worst_state(mean, deviation)` is the corner of that box where the positive variables are least.
template <class Eq>
MACHSTEM_INLINE Mask is_safe(const Eq& equation, const VectorOf<Eq>& mean,
                             const VectorOf<Eq>& deviation) {
  if constexpr (requires { equation.worst_state(mean, deviation); }) {
    auto least = floors(equation, mean);
    auto w = equation.to_primitive(equation.worst_state(mean, deviation));
    // The margin keeps round-off from making this shortcut and the full test disagree.
    Mask safe(true);
    constexpr auto positive = Eq::positive;
    MACHSTEM_UNROLL
    for (const int v : positive) safe = safe && w[v] > 2.0 * abs(least[v]);
    return safe;
  } else {
    return Mask(defaults::positive<Eq>().empty());
  }
}

/// By concavity, a variable lies above the straight line from its value at the mean to its value
/// at a point, so the line's crossing of the floor is a safe factor.
template <class Eq>
Pack fraction(const Eq& equation, const VectorOf<Eq>& mean, int points, const Pack* states) {
  constexpr int n = Eq::variable_count;
  const auto at_mean = defaults::to_primitive<Eq, Pack>(equation, mean);
  const auto least = floors(equation, mean);
  Pack factor(1.0);
  for (const int variable : defaults::positive<Eq>()) {
    Pack lowest = at_mean[variable];
    for (int point = 0; point < points; ++point) {
      auto q =
          tabulate<n>([&](int v) { return mean[v] + factor * (states[point * n + v] - mean[v]); });
      lowest = min(lowest, defaults::to_primitive<Eq, Pack>(equation, q)[variable]);
    }
    const Pack room = at_mean[variable] - least[variable];
    const Pack cut = select(room > Pack(0.0), room / (at_mean[variable] - lowest), 0.0);
    factor *= select(lowest < least[variable], cut, 1.0);
  }
  return factor;
}

}  // namespace machstem::positivity
