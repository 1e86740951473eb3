#pragma once

#include <functional>
#include <utility>

#include "core/pack.hpp"

// A record is a run of doubles that belongs to one cell, face or vertex. These functions turn
// `lanes` records into packs with one record in each lane, and back, a square block at a time.

namespace machstem {

namespace detail {

using Register = double __attribute__((vector_size(sizeof(Pack))));

/// Swaps the odd runs of `Run` lanes in `a` with the even ones in `b`.
template <int Run, int... L>
MACHSTEM_INLINE void swap_runs(Pack& a, Pack& b, std::integer_sequence<int, L...> /*lanes*/) {
  const Register x = a.data;
  const Register y = b.data;
#if __has_builtin(__builtin_shufflevector)
  a.data = __builtin_shufflevector(x, y, ((L & Run) != 0 ? lanes + L - Run : L)...);
  b.data = __builtin_shufflevector(x, y, ((L & Run) != 0 ? lanes + L : L + Run)...);
#else
  using Indices = long long __attribute__((vector_size(sizeof(Pack))));
  a.data = __builtin_shuffle(x, y, Indices{((L & Run) != 0 ? lanes + L - Run : L)...});
  b.data = __builtin_shuffle(x, y, Indices{((L & Run) != 0 ? lanes + L : L + Run)...});
#endif
}

}  // namespace detail

template <int Run = 1>
MACHSTEM_INLINE void transpose(PerLane<Pack>& block) {
  MACHSTEM_UNROLL
  for (int i = 0; i < lanes; ++i) {
    if ((i & Run) != 0) continue;
    detail::swap_runs<Run>(block[i], block[i | Run], std::make_integer_sequence<int, lanes>{});
  }
  if constexpr (2 * Run < lanes) transpose<2 * Run>(block);
}

/// Reads `length` packs from each record `base + at[l]` and writes `length * lanes` packs, each
/// passed through `adjust`.
template <class Adjust = std::identity>
MACHSTEM_INLINE void gather_records(const Pack* base, const PerLane<int> at, int length,
                                    Pack* values, Adjust adjust = {}) {
  for (int k = 0; k < length; ++k, ++base, values += lanes) {
    PerLane<Pack> block;
    MACHSTEM_UNROLL
    for (int l = 0; l < lanes; ++l) block[l] = base[at[l]];
    transpose(block);
    MACHSTEM_UNROLL
    for (int l = 0; l < lanes; ++l) values[l] = adjust(block[l]);
  }
}

/// The reverse of `gather_records`, with `put(place, part)` deciding what becomes of each pack.
template <class Put>
MACHSTEM_INLINE void scatter_records(const Pack* values, int length, Pack* base,
                                     const PerLane<int> at, Put put) {
  for (int k = 0; k < length; ++k, ++base, values += lanes) {
    PerLane<Pack> block;
    MACHSTEM_UNROLL
    for (int l = 0; l < lanes; ++l) block[l] = values[l];
    transpose(block);
    MACHSTEM_UNROLL
    for (int l = 0; l < lanes; ++l) put(base[at[l]], block[l]);
  }
}

MACHSTEM_INLINE void scatter_records(const Pack* values, int length, Pack* base,
                                     const PerLane<int>& at) {
  scatter_records(values, length, base, at, [](Pack& place, Pack part) { place = part; });
}

/// The places of `lanes` records that follow one another.
MACHSTEM_INLINE PerLane<int> consecutive_records(int length) {
  PerLane<int> at;
  MACHSTEM_UNROLL
  for (int l = 0; l < lanes; ++l) at[l] = l * length;
  return at;
}

}  // namespace machstem
