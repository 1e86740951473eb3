#pragma once

#include "physics/boundaries.hpp"
#include "physics/euler/euler.hpp"

namespace machstem {

/// Takes the Riemann invariants that enter from the given free stream and those that leave from
/// inside, so that waves along the normal pass out whatever the numerical flux.
struct Farfield {
  static constexpr auto reads = all_variables<Euler>();

  StateOf<Euler> operator()(const Euler& euler, const StateOf<Euler>& inner, const Pack* given,
                            const Vec2<Pack>& normal) const {
    const StateOf<Euler> stream = euler.to_conserved(load_row<4>(given));
    const auto in = euler.gas(inner);
    const auto out = euler.gas(stream);
    const double k = 2 / (euler.gamma - 1);
    const Pack leaving = dot(in.velocity, normal) + k * euler.sound_speed(in);
    const Pack entering = dot(out.velocity, normal) - k * euler.sound_speed(out);
    const Pack speed = 0.5 * (leaving + entering);
    const Pack sound = (0.5 / k) * (leaving - entering);

    // Entropy and tangential velocity come with the flow.
    const Mask flows_out = speed > Pack(0.0);
    const auto upstream =
        euler.gas(tabulate<4>([&](int v) { return select(flows_out, inner[v], stream[v]); }));
    Pack density = sound / euler.sound_speed(upstream);
    for (int l = 0; l < lanes; ++l) lane(density, l) = std::pow(lane(density, l), k);
    density *= upstream.density;
    const Vec2<Pack> velocity =
        upstream.velocity + (speed - dot(upstream.velocity, normal)) * normal;
    const auto subsonic = euler.to_conserved<Pack>(
        {density, velocity.x, velocity.y, density * sound * sound / euler.gamma});

    const Mask all_leave = dot(in.velocity, normal) >= euler.sound_speed(in);
    const Mask all_enter = dot(out.velocity, normal) <= -euler.sound_speed(out);
    const Mask vacuum = sound <= Pack(0.0);
    return tabulate<4>([&](int v) {
      return select(all_enter || vacuum, stream[v], select(all_leave, inner[v], subsonic[v]));
    });
  }
};

}  // namespace machstem
