#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/pack.hpp"

namespace machstem {

/// How many batches ahead of a sweep its memory is fetched.
inline constexpr int prefetch_lead = 32 / lanes;

/// Starts to load memory into the level 2 cache. The processor's own prefetching runs only while
/// a stream is being read, and so leaves memory idle during a batch's arithmetic.
MACHSTEM_INLINE void prefetch(const void* memory, std::size_t bytes) {
  constexpr std::size_t cache_line = 64;
  for (std::size_t at = 0; at < bytes; at += cache_line) {
    __builtin_prefetch(static_cast<const char*>(memory) + at, 0, 2);
    asm volatile("");  // Else GCC takes the loop for one without effect, and drops it.
  }
}

/// A cell's place on its rank: a lane of a batch.
enum class Slot : std::int32_t {};

constexpr Slot slot_at(int batch, int lane) { return Slot{batch * lanes + lane}; }
// Unsigned, so that each is one instruction.
constexpr int batch_of(Slot slot) { return static_cast<int>(static_cast<unsigned>(slot) / lanes); }
constexpr int lane_of(Slot slot) { return static_cast<int>(static_cast<unsigned>(slot) % lanes); }

/// `width` packs for each batch of cells, zero at first. A solution holds Taylor coefficient k of
/// variable v at `k * variables + v`.
class Field {
 public:
  Field() = default;
  Field(int batches, int width);

  int batches() const { return batches_; }
  int width() const { return width_; }

  Pack* operator[](int batch) { return data_ + static_cast<std::ptrdiff_t>(batch) * width_; }
  const Pack* operator[](int batch) const {
    return data_ + static_cast<std::ptrdiff_t>(batch) * width_;
  }
  double& at(Slot slot, int index) { return lane((*this)[batch_of(slot)][index], lane_of(slot)); }
  double at(Slot slot, int index) const {
    return lane((*this)[batch_of(slot)][index], lane_of(slot));
  }

  /// Starts to load a batch, if there is one, into the level 2 cache.
  void prefetch(int batch) const {
    if (batch < batches_) machstem::prefetch((*this)[batch], width_ * sizeof(Pack));
  }

  void fill(double value);
  /// Copies a field of the same size.
  void assign(const Field& other);

 private:
  struct Free {
    void operator()(void* memory) const;
  };
  std::unique_ptr<void, Free> memory_;
  Pack* data_ = nullptr;
  int batches_ = 0;
  int width_ = 0;
};

}  // namespace machstem
