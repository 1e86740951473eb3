#include "time/ssp_methods.hpp"

#include <algorithm>
#include <utility>

// The Courant limits are those of tools/stability_limits.py.

namespace machstem {

SspMethod::SspMethod(std::vector<Stage> given, const CourantLimits& limits)
    : stages(std::move(given)), courant_limits(limits) {
  // Butcher's coefficients of the latest stage, and of what it is averaged with.
  std::vector<double> latest(stages.size());
  std::vector<double> base(stages.size());
  for (std::size_t i = 0; i < stages.size(); ++i) {
    Stage& stage = stages[i];
    longest_substep = std::max(stage.substep, longest_substep);
    for (const double coefficient : latest) stage.time += coefficient;
    latest[i] = stage.substep;
    for (std::size_t j = 0; j <= i; ++j) {
      const double change = latest[j] - base[j];
      latest[j] = base[j] + stage.share * change;
      base[j] += stage.kept_share * change;
    }
  }
  for (std::size_t i = 0; i < stages.size(); ++i) stages[i].weight = latest[i];
}

/// Above degree 0 no step is stable without a limiter; these are a quarter of SSP-RK3's limits.
SspMethod forward_euler() {
  return {{{1, 1}},
          {.triangle = {1.0, 0.137, 0.077, 0.049, 0.033},
           .quad = {1.0, 0.102, 0.052, 0.031, 0.021},
           .cross_share = {1, 1, 1, 1, 1}}};
}

SspMethod ssprk2() {
  return {{{1, 1}, {1, 0.5}},
          {.triangle = {1.0, 0.457, 0.186, 0.087, 0.054},
           .quad = {1.0, 0.333, 0.118, 0.054, 0.033},
           .cross_share = {1, 0.34, 0.13, 0.11, 0.12}}};
}

/// Kuzmin's (24) to (26).
SspMethod ssprk3() {
  return {{{1, 1}, {1, 0.25}, {1, 2.0 / 3}},
          {.triangle = {1.25, 0.55, 0.308, 0.198, 0.135},
           .quad = {1.25, 0.409, 0.209, 0.126, 0.084},
           .cross_share = {1, 0.31, 0.29, 0.39, 0.39}}};
}

/// Ketcheson's method. With y the Euler steps' results, stage 5 is 3/5 u + 2/5 y5, and stage 10
/// is 1/25 u + 9/25 y5 + 3/5 y10 = 2/5 (1/10 u + 9/10 y5) + 3/5 y10.
SspMethod ssprk104() {
  std::vector<SspMethod::Stage> stages(10, {1.0 / 6, 1});
  stages[4].share = 0.4;
  stages[4].kept_share = 0.9;
  stages[9].share = 0.6;
  return {stages,
          {.triangle = {5.95, 1.89, 1.045, 0.698, 0.511},
           .quad = {5.95, 1.36, 0.702, 0.448, 0.317},
           .cross_share = {1, 0.27, 0.15, 0.1, 0.07}}};
}

/// Optimised for the longest stable step of this DG scheme; see docs/methods.md. The eight long
/// numbers solve the eight conditions of fourth order, given the others.
SspMethod ssprk144() {
  constexpr double full = 0.1818;
  return {{{full, 1},
           {full, 0.2901},
           {full, 1},
           {0.06068525469057679, 0.5315},
           {full, 1},
           {full, 1},
           {0.09394117201392366, 0.5143417931401973, 0.9127471283167364},
           {full, 0.8815},
           {0.1171, 0.6560003269819132},
           {0.06525993113487104, 1},
           {full, 0.9406},
           {full, 0.5602},
           {full, 0.6209760623505995},
           {full, 0.919302660504802}},
          {.triangle = {8.13, 3.27, 1.82, 1.208, 0.878},
           .quad = {8.13, 2.38, 1.227, 0.784, 0.55},
           .cross_share = {1, 0.28, 0.15, 0.12, 0.08}}};
}

}  // namespace machstem
