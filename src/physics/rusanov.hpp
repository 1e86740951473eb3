#pragma once

#include "physics/state.hpp"

namespace machstem {

/// The local Lax-Friedrichs flux, for any equation.
struct Rusanov {
  template <class Eq, class State, class T>
  VectorOf<Eq, T> operator()(const Eq& equation, const State& left, const State& right,
                             const Vec2<T>& normal) const {
    const T speed = max(equation.wave_speed(left, normal), equation.wave_speed(right, normal));
    auto left_flux = equation.flux(left, normal);
    auto right_flux = equation.flux(right, normal);
    return tabulate<Eq::variable_count>([&](int v) -> T {
      return 0.5 * (left_flux[v] + right_flux[v] - speed * (right[v] - left[v]));
    });
  }
};

}  // namespace machstem
