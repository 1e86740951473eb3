#pragma once

#include "physics/euler/euler.hpp"

namespace machstem {

/// Holds the pressure where the outflow is subsonic. Entropy, tangential velocity and the
/// outgoing Riemann invariant come from inside.
struct PressureOutlet {
  static constexpr std::array reads{3};

  StateOf<Euler> operator()(const Euler& euler, const StateOf<Euler>& inner, const Pack* given,
                            const Vec2<Pack>& normal) const {
    const auto in = euler.gas(inner);
    const Pack pressure = given[0];
    Pack density = pressure / in.pressure;
    for (int l = 0; l < lanes; ++l) lane(density, l) = std::pow(lane(density, l), 1 / euler.gamma);
    density *= in.density;
    const Pack sound = sqrt(euler.gamma * pressure / density);
    const Vec2<Pack> velocity =
        in.velocity + (2 / (euler.gamma - 1)) * (euler.sound_speed(in) - sound) * normal;
    const auto held = euler.to_conserved<Pack>({density, velocity.x, velocity.y, pressure});
    const Mask supersonic = dot(in.velocity, normal) >= euler.sound_speed(in);
    return tabulate<4>([&](int v) { return select(supersonic, inner[v], held[v]); });
  }
};

}  // namespace machstem
