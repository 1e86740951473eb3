#pragma once

#include <functional>
#include <utility>

#include "core/pack.hpp"

// A record is a run of doubles that belongs to one cell, face or vertex. These functions turn
// `lanes` records into packs with one record in each lane, and back, a chunk at a time.
// Records are found by offsets in doubles, which a processor scales at no cost.

namespace machstem {

/// The unit of a record. Wider chunks would be half empty for the four variables of a gas.
inline constexpr int chunk_size = lanes < 4 ? lanes : 4;
using Chunk = double __attribute__((vector_size(chunk_size * sizeof(double)), may_alias));
inline constexpr int chunks_in_pack = lanes / chunk_size;

/// The number of chunks that `count` doubles fill.
constexpr int chunks_for(int count) { return (count + chunk_size - 1) / chunk_size; }

inline Chunk* chunks_at(Pack* memory) { return reinterpret_cast<Chunk*>(memory); }
inline const Chunk* chunks_at(const Pack* memory) { return reinterpret_cast<const Chunk*>(memory); }

namespace detail {

using Register = double __attribute__((vector_size(sizeof(Pack))));

MACHSTEM_INLINE const Chunk* chunk_at(const Chunk* base, int offset) {
  return reinterpret_cast<const Chunk*>(reinterpret_cast<const double*>(base) + offset);
}
MACHSTEM_INLINE Chunk* chunk_at(Chunk* base, int offset) {
  return reinterpret_cast<Chunk*>(reinterpret_cast<double*>(base) + offset);
}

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

/// The chunks of the records in lanes `l`, `l + chunk_size` and so on, side by side.
MACHSTEM_INLINE Pack join_chunks(const Chunk* base, const PerLane<int>& at, int l) {
#ifdef __AVX512F__
  return _mm512_insertf64x4(_mm512_castpd256_pd512(*chunk_at(base, at[l])),
                            *chunk_at(base, at[l + chunk_size]), 1);
#else
  return static_cast<Pack::register_type>(*chunk_at(base, at[l]));
#endif
}

MACHSTEM_INLINE void split_chunks(Pack pack, Chunk* base, const PerLane<int>& at, int l) {
#ifdef __AVX512F__
  *chunk_at(base, at[l]) = _mm512_castpd512_pd256(pack);
  *chunk_at(base, at[l + chunk_size]) = _mm512_extractf64x4_pd(pack, 1);
#else
  *chunk_at(base, at[l]) = pack.data;
#endif
}

}  // namespace detail

/// Transposes each square of `Size` packs by `Size` lanes.
template <int Run = 1, std::size_t Size>
MACHSTEM_INLINE void transpose(std::array<Pack, Size>& block) {
  MACHSTEM_UNROLL
  for (std::size_t i = 0; i < Size; ++i) {
    if ((i & Run) != 0) continue;
    detail::swap_runs<Run>(block[i], block[i | Run], std::make_integer_sequence<int, lanes>{});
  }
  if constexpr (2 * Run < Size) transpose<2 * Run>(block);
}

/// A chunk from each of `lanes` records: as values, or transposed to lie as it does in memory.
using ChunkBlock = std::array<Pack, chunk_size>;

/// The chunks at the offsets `at` from `base`, as packs.
MACHSTEM_INLINE ChunkBlock gather_chunk(const Chunk* base, const PerLane<int>& at) {
  ChunkBlock block;
  MACHSTEM_UNROLL
  for (int l = 0; l < chunk_size; ++l) block[l] = detail::join_chunks(base, at, l);
  transpose(block);
  return block;
}

/// The first half of the way back.
MACHSTEM_INLINE ChunkBlock transposed_chunk(const Pack* values) {
  ChunkBlock block;
  MACHSTEM_UNROLL
  for (int l = 0; l < chunk_size; ++l) block[l] = values[l];
  transpose(block);
  return block;
}

/// The second half.
template <class Adjust = std::identity>
MACHSTEM_INLINE void scatter_transposed(const ChunkBlock& block, Chunk* base,
                                        const PerLane<int>& at, Adjust adjust = {}) {
  MACHSTEM_UNROLL
  for (int l = 0; l < chunk_size; ++l) detail::split_chunks(adjust(block[l]), base, at, l);
}

/// Reads `length` chunks, `Stride` apart, from the records at `at` and writes
/// `length * chunk_size` packs, each passed through `adjust`.
template <int Stride = 1, class Adjust = std::identity>
MACHSTEM_INLINE void gather_records(const Chunk* base, const PerLane<int> at, int length,
                                    Pack* values, Adjust adjust = {}) {
  for (int k = 0; k < length; ++k, base += Stride, values += chunk_size) {
    ChunkBlock block = gather_chunk(base, at);
    MACHSTEM_UNROLL
    for (int l = 0; l < chunk_size; ++l) values[l] = adjust(block[l]);
  }
}

/// The reverse of `gather_records`.
template <int Stride = 1>
MACHSTEM_INLINE void scatter_records(const Pack* values, int length, Chunk* base,
                                     const PerLane<int> at) {
  for (int k = 0; k < length; ++k, base += Stride, values += chunk_size) {
    scatter_transposed(transposed_chunk(values), base, at);
  }
}

/// Turns a batch's values into interleaved records, or those back into values. It moves whole
/// packs, and so is faster than scattering. The records' chunks are `lanes` apart.
template <class Adjust = std::identity>
MACHSTEM_INLINE void interleave(const Pack* from, int length, Pack* to, Adjust adjust = {}) {
  for (int k = 0; k < length; ++k, from += chunk_size, to += chunk_size) {
    ChunkBlock block = transposed_chunk(from);
    MACHSTEM_UNROLL
    for (int l = 0; l < chunk_size; ++l) to[l] = adjust(block[l]);
  }
}

/// The offset of a lane's interleaved record.
constexpr int interleaved_record(int l) {
  return l % chunk_size * lanes + l / chunk_size * chunk_size;
}

/// The places of `lanes` records that follow one another.
MACHSTEM_INLINE PerLane<int> consecutive_records(int length) {
  PerLane<int> at;
  MACHSTEM_UNROLL
  for (int l = 0; l < lanes; ++l) at[l] = l * length * chunk_size;
  return at;
}

}  // namespace machstem
