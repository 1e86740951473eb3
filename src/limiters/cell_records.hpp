#pragma once

#include "core/transpose.hpp"
#include "dg/grid.hpp"

namespace machstem {

/// What a limiter keeps of each cell from its survey, laid out for reading by neighbours.
class CellRecords {
 public:
  /// `size` values for each cell of the grid.
  CellRecords(const Grid& grid, int size)
      : length_(packs_for(size)), records_(grid.batches(), length_ * lanes) {}

  /// Packs in a record. Arrays passed in and out need room for `length() * lanes` packs.
  int length() const { return length_; }

  void store(int batch, const Pack* values) {
    records_.prefetch(batch + prefetch_lead);
    scatter_records(values, length_, records_[batch], consecutive_records(length_));
  }

  void load(int batch, Pack* values) const {
    gather_records(records_[batch], consecutive_records(length_), length_, values);
  }

  /// The values of any cells, such as `grid.links(batch).neighbours[edge]`.
  void gather(const PerLane<Slot>& slots, Pack* values) const {
    PerLane<int> at;
    for (int l = 0; l < lanes; ++l) at[l] = static_cast<int>(slots[l]) * length_;
    gather_records(records_[0], at, length_, values);
  }

  /// One cell's values, side by side in the lanes of `length()` packs.
  const Pack* record(Slot slot) const { return records_[0] + static_cast<int>(slot) * length_; }

 private:
  int length_;
  Field records_;
};

}  // namespace machstem
