#pragma once

#include "core/transpose.hpp"
#include "dg/grid.hpp"

namespace machstem {

/// What a limiter keeps of each side of each edge from its survey, for the cell across to read.
/// Arrays passed in and out need room for the values rounded up to a multiple of `lanes`.
class EdgeRecords {
 public:
  EdgeRecords(const Grid& grid, int size)
      : grid_(&grid), length_(packs_for(size)), records_(grid.batches(), 4 * lanes * length_) {}

  void store(int batch, int edge, const Pack* values) {
    scatter_records(values, length_, records_[batch] + edge * lanes * length_,
                    consecutive_records(length_));
  }

  void load(int batch, int edge, Pack* values) const {
    gather_records(records_[batch] + edge * lanes * length_, consecutive_records(length_), length_,
                   values);
  }

  /// What the neighbours stored for their side of a batch's edge.
  void load_across(int batch, int edge, Pack* values) const {
    const BatchLinks& links = grid_->links(batch);
    PerLane<int> at;
    for (int l = 0; l < lanes; ++l) {
      const Slot other = links.neighbours[edge][l];
      const int side = 4 * batch_of(other) + links.neighbour_edges[edge][l];
      at[l] = (side * lanes + lane_of(other)) * length_;
    }
    gather_records(records_[0], at, length_, values);
  }

 private:
  const Grid* grid_;
  int length_;
  Field records_;
};

}  // namespace machstem
