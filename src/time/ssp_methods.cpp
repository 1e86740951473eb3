#include "time/ssp_methods.hpp"

// The Courant limits are those of tools/stability_limits.py, less about 1% for the wave numbers
// between its samples.

namespace machstem {

/// Above degree 0 no step is stable without a limiter; these are a quarter of SSP-RK3's limits.
SspMethod forward_euler() {
  return {1, {{0, 1, 1}}, {{{1.0, 0.137, 0.077, 0.049, 0.033}, {1.0, 0.102, 0.052, 0.031, 0.021}}}};
}

SspMethod ssprk2() {
  return {1,
          {{0, 1, 0.5}, {1, 0.5, 0.5}},
          {{{1.0, 0.457, 0.186, 0.087, 0.054}, {1.0, 0.333, 0.118, 0.054, 0.033}}}};
}

/// Kuzmin's (24) to (26).
SspMethod ssprk3() {
  return {1,
          {{0, 1, 1.0 / 6}, {1, 0.25, 1.0 / 6}, {0.5, 2.0 / 3, 2.0 / 3}},
          {{{1.25, 0.55, 0.308, 0.198, 0.135}, {1.25, 0.409, 0.209, 0.126, 0.084}}}};
}

/// Ketcheson's method. With y the Euler steps' results, stage 5 is 3/5 u + 2/5 y5, and stage 10
/// is 1/25 u + 9/25 y5 + 3/5 y10 = 2/5 (1/10 u + 9/10 y5) + 3/5 y10.
SspMethod ssprk104() {
  SspMethod method{
      1.0 / 6, {}, {{{5.95, 1.89, 1.045, 0.698, 0.511}, {5.95, 1.36, 0.702, 0.448, 0.317}}}};
  for (const int sixths : {0, 1, 2, 3, 4, 2, 3, 4, 5, 6}) {
    method.stages.push_back({sixths / 6.0, 1, 0.1});
  }
  method.stages[4].share = 0.4;
  method.stages[4].kept_share = 0.9;
  method.stages[9].share = 0.6;
  return method;
}

}  // namespace machstem
