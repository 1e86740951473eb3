#include "dg/incoming_waves.hpp"

#include <algorithm>

namespace machstem {
namespace {

using WaveMatrix = std::array<Pack, max_variables * max_variables>;

constexpr double probe = 1e-6;
/// A wave slower than this share of the fastest runs along the boundary.
constexpr double standing = 1e-5;

/// Each wave's speed, from the change of the flux along its eigenvector.
VariableBuffer wave_speeds(const Model& model, States state, const Vec2<Pack>& normal,
                           const WaveMatrix& left, const WaveMatrix& right) {
  const int n = model.variable_count();
  const Mat2<Pack> directions{normal, normal};
  VariableBuffer scales;
  model.scales(state.variables, scales.data());
  std::array<Pack, 2 * max_variables> flux;
  model.volume_fluxes(1, state, directions, flux.data());

  VariableBuffer speeds;
  for (int k = 0; k < n; ++k) {
    Pack size(1e-100);  // A scalar may be zero, and have no size of its own.
    for (int v = 0; v < n; ++v) size += abs(left[k * n + v]) * scales[v];
    const Pack step = probe * size;
    VariableBuffer moved;
    for (int v = 0; v < n; ++v) moved[v] = state.variables[v] + step * right[v * n + k];
    std::array<Pack, 2 * max_variables> moved_flux;
    model.volume_fluxes(1, {moved.data(), state.coefficients}, directions, moved_flux.data());
    Pack rise(0.0);
    for (int v = 0; v < n; ++v) rise += left[k * n + v] * (moved_flux[v] - flux[v]);
    speeds[k] = rise / step;
  }
  return speeds;
}

}  // namespace

void hold_incoming_waves(const Model& model, States mean, const Vec2<Pack>& normal, Pack* state) {
  const int n = model.variable_count();
  WaveMatrix left;
  WaveMatrix right;
  model.eigenvectors(mean, normal, left.data(), right.data());
  const VariableBuffer speeds = wave_speeds(model, mean, normal, left, right);
  Pack fastest(0.0);
  for (int k = 0; k < n; ++k) fastest = max(abs(speeds[k]), fastest);

  VariableBuffer held;
  std::copy_n(state, n, held.data());
  for (int k = 0; k < n; ++k) {
    Pack amplitude(0.0);
    for (int v = 0; v < n; ++v) amplitude += left[k * n + v] * (mean.variables[v] - state[v]);
    amplitude = select(speeds[k] < -standing * fastest, amplitude, 0.0);
    for (int v = 0; v < n; ++v) held[v] += amplitude * right[v * n + k];
  }
  const Mask usable = model.is_admissible(held.data());
  for (int v = 0; v < n; ++v) state[v] = select(usable, held[v], mean.variables[v]);
}

}  // namespace machstem
