#pragma once

#include <utility>

#include "input/section.hpp"
#include "physics/defaults.hpp"

// A boundary type is a struct that gives the state outside from the equation, the state inside,
// the values of its formulas and the outward unit normal. `reads` lists the primitive variables
// whose formulas it takes. These three serve every equation.

namespace machstem {

/// Every primitive variable of an equation.
template <class Eq>
constexpr auto all_variables() {
  std::array<int, Eq::variable_count> all{};
  for (int v = 0; v < Eq::variable_count; ++v) all[v] = v;
  return all;
}

template <class Eq>
struct StateBoundary {
  static constexpr auto reads = all_variables<Eq>();

  StateOf<Eq> operator()(const Eq& equation, StateOf<Eq> inner, const Pack* given,
                         const Vec2<Pack>& /*normal*/) const {
    store_row(defaults::to_conserved<Eq, Pack>(equation, load_row<Eq::variable_count>(given)),
              inner.data());
    return inner;
  }
};

template <class Eq>
struct OutflowBoundary {
  static constexpr std::array<int, 0> reads{};

  StateOf<Eq> operator()(const Eq& /*equation*/, const StateOf<Eq>& inner, const Pack* /*given*/,
                         const Vec2<Pack>& /*normal*/) const {
    return inner;
  }
};

template <class Eq>
struct WallBoundary {
  static constexpr std::array<int, 0> reads{};

  StateOf<Eq> operator()(const Eq& equation, const StateOf<Eq>& inner, const Pack* /*given*/,
                         const Vec2<Pack>& normal) const {
    return equation.reflect(inner, normal);
  }
};

/// Makes a BoundaryCondition of a boundary type.
template <class Eq, class Boundary>
class BoundaryConditionOf final : public BoundaryCondition {
 public:
  /// A formula that `entry` leaves out is that of `initial`.
  BoundaryConditionOf(Eq equation, const Section& entry, const Section& initial)
      : equation_(std::move(equation)) {
    extrapolates = std::is_same_v<Boundary, OutflowBoundary<Eq>>;
    for (const int variable : Boundary::reads) {
      for (const int bounded : defaults::positive<Eq>()) {
        if (bounded == variable) positive.push_back(static_cast<int>(formulas.size()));
      }
      const std::string_view name = defaults::primitive_names<Eq>()[variable];
      formulas.push_back((entry.has(name) ? entry : initial).formula(name, Variables::space_time));
    }
  }

  [[gnu::flatten]] void outer_states(int points, States inner, const Pack* given,
                                     EdgeNormals normals, MutableStates outer) const override {
    for (int i = 0; i < points; ++i, given += Boundary::reads.size()) {
      const auto state =
          Boundary{}(equation_, load_state<Eq>(inner, i), given, normals[i].direction);
      store_state<Eq>(state, outer, i);
    }
  }

 private:
  Eq equation_;
};

}  // namespace machstem
