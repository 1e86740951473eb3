#pragma once

#include "dg/space.hpp"

namespace machstem {

/// The second half of limiting a field whose owned batches have been surveyed: the inner batches
/// are visited while the halo travels, and the others after `survey_outside()`.
template <class SurveyOutside, class Visit>
void sweep_inside_out(const Space& space, Field& field, SurveyOutside survey_outside, Visit visit) {
  constexpr int batches_between_progress = 256;
  space.halo().begin(field);
  for (const int batch : space.grid().inner_batches()) {
    visit(batch);
    if (batch % batches_between_progress == 0) space.halo().progress();
  }
  space.halo().finish(field);
  survey_outside();
  for (const int batch : space.grid().border_batches()) visit(batch);
}

/// Makes constant the cells in which every variable's `deviation` from its mean is round-off of
/// its scale. Returns whether that was all of them: a limiter then has nothing to do in this
/// batch, and skipping it gives the bits that any other grouping of the cells would.
inline bool flatten_round_off(const Space& space, const Pack* deviation, const Pack* scales,
                              Pack* modes) {
  constexpr double round_off = 1e-12;
  Mask flat(true);
  for (int v = 0; v < space.variables(); ++v) flat = flat && deviation[v] <= round_off * scales[v];
  if (!any(flat)) return false;
  for (int i = space.variables(), end = space.width(); i < end; ++i) {
    modes[i] = select(flat, 0.0, modes[i]);
  }
  return all(flat);
}

}  // namespace machstem
