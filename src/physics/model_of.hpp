#pragma once

#include <utility>

#include "physics/defaults.hpp"
#include "physics/positivity.hpp"

namespace machstem {

/// Makes a Model of an equation's struct.
template <class Eq>
class ModelOf final : public Model {
  static constexpr int n = Eq::variable_count;

 public:
  explicit ModelOf(Eq equation)
      : Model(defaults::facts(equation)), equation_(std::move(equation)) {}

  const Eq& equation() const { return equation_; }

  [[gnu::flatten]] void volume_fluxes(int points, States states, const Mat2<Pack>& directions,
                                      Pack* __restrict fluxes) const override {
    for (int i = 0; i < points; ++i) {
      const auto q = load_state<Eq>(states, i);
      store_row(equation_.flux(q, directions.first), fluxes, i);
      store_row(equation_.flux(q, directions.second), fluxes, points + i);
    }
  }

  [[gnu::flatten]] Pack swept_area_rate(States state,
                                        std::span<const EdgeNormal> edges) const override {
    const auto q = load_state<Eq>(state);
    Pack sum(0.0);
    for (const EdgeNormal& edge : edges)
      sum += edge.length * equation_.wave_speed(q, edge.direction);
    return sum;
  }

  [[gnu::flatten]] void to_primitive(int points, const Pack* states,
                                     Pack* primitives) const override {
    for (int i = 0; i < points; ++i) {
      store_row(defaults::to_primitive<Eq, Pack>(equation_, load_row<n>(states, i)), primitives, i);
    }
  }
  void to_conserved(int points, const Pack* primitives, Pack* states) const override {
    for (int i = 0; i < points; ++i) {
      store_row(defaults::to_conserved<Eq, Pack>(equation_, load_row<n>(primitives, i)), states, i);
    }
  }
  void to_primitive(const double* state, double* primitives) const override {
    store_row(defaults::to_primitive<Eq, double>(equation_, load_row<n>(state)), primitives);
  }
  void to_conserved(const double* primitives, double* state) const override {
    store_row(defaults::to_conserved<Eq, double>(equation_, load_row<n>(primitives)), state);
  }
  void output_values(const double* state, double* values) const override {
    store_row(defaults::output_values(equation_, load_row<n>(state)), values);
  }

  [[gnu::flatten]] void scales(const Pack* state, Pack* sizes) const override {
    store_row(defaults::scales<Eq, Pack>(equation_, load_row<n>(state)), sizes);
  }
  void scales(const double* state, double* sizes) const override {
    store_row(defaults::scales<Eq, double>(equation_, load_row<n>(state)), sizes);
  }
  [[gnu::flatten]] void primitive_scales(const Pack* state, Pack* sizes) const override {
    store_row(defaults::primitive_scales(equation_, load_row<n>(state)), sizes);
  }

  [[gnu::flatten]] void eigenvectors([[maybe_unused]] States state, const Vec2<Pack>& normal,
                                     Pack* left, Pack* right) const override {
    if constexpr (requires { equation_.eigenvectors(load_state<Eq>(state), normal); }) {
      const auto [to_waves, from_waves] = equation_.eigenvectors(load_state<Eq>(state), normal);
      for (int i = 0; i < n; ++i) {
        store_row(to_waves[i], left, i);
        store_row(from_waves[i], right, i);
      }
    } else {
      for (int i = 0; i < n * n; ++i) left[i] = right[i] = i % (n + 1) == 0 ? 1.0 : 0.0;
    }
  }

  [[gnu::flatten]] Mask is_admissible(const Pack* state) const override {
    return positivity::is_admissible(equation_, load_row<n>(state));
  }
  [[gnu::flatten]] Mask is_safely_positive(const Pack* mean, const Pack* deviation) const override {
    return positivity::is_safe(equation_, load_row<n>(mean), load_row<n>(deviation));
  }
  [[gnu::flatten]] Pack positive_fraction(const Pack* mean, int points,
                                          const Pack* states) const override {
    return positivity::fraction(equation_, load_row<n>(mean), points, states);
  }

 private:
  Eq equation_;
};

/// Makes a NumericalFlux of a function of the equation, two states and a unit normal.
template <class Eq, class Flux>
class NumericalFluxOf final : public NumericalFlux {
  static constexpr int n = Eq::variable_count;
  static constexpr int m = Eq::coefficient_count;

 public:
  explicit NumericalFluxOf(Eq equation) : equation_(std::move(equation)) {}

  [[gnu::flatten]] void apply(int points, Pack* __restrict left, Pack* __restrict right,
                              const Pack* left_coefficients, const Pack* right_coefficients,
                              EdgeNormals normals) const override {
    for (int i = 0; i < points; ++i) {
      Pack* near = left + i * n;
      Pack* far = right + (points - 1 - i) * n;
      const auto flux =
          Flux{}(equation_, load_state<Eq>({near, left_coefficients + i * m}),
                 load_state<Eq>({far, right_coefficients + i * m}), normals[i].direction);
      MACHSTEM_UNROLL
      for (int v = 0; v < n; ++v) {
        near[v] = normals[i].length * flux[v];
        far[v] = -near[v];
      }
    }
  }

 private:
  Eq equation_;
};

}  // namespace machstem
