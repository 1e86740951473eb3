#pragma once

#include "core/transpose.hpp"
#include "dg/grid.hpp"

namespace machstem {

/// What a limiter keeps of each side of each edge from its survey, for the cell across to read.
/// Arrays passed in and out need room for the values rounded up to whole chunks.
class EdgeRecords {
 public:
  EdgeRecords(const Grid& grid, int size) : grid_(&grid), length_(chunks_for(size)) {
    for (int batch = 0; batch < grid.batches(); ++batch) {
      edges_ = std::max(edges_, grid[batch].edges());
    }
    records_ = Field(grid.batches(), edges_ * length_ * chunk_size);
  }

  void store(int batch, int edge, const Pack* values) {
    if (edge == 0) records_.prefetch(batch + prefetch_lead);
    interleave(values, length_, records_[batch] + edge * chunk_size * length_);
  }

  void load(int batch, int edge, Pack* values) const {
    interleave(records_[batch] + edge * chunk_size * length_, length_, values);
  }

  /// What the neighbours stored for their side of a batch's edge.
  void load_across(int batch, int edge, Pack* values) const {
    const BatchLinks& links = grid_->links(batch);
    PerLane<int> at;
    for (int l = 0; l < lanes; ++l) {
      const Slot other = links.neighbours[edge][l];
      const int side = edges_ * batch_of(other) + links.neighbour_edges[edge][l];
      at[l] = side * lanes * length_ * chunk_size + interleaved_record(lane_of(other));
    }
    gather_records<lanes>(chunks_at(records_[0]), at, length_, values);
  }

 private:
  const Grid* grid_;
  int length_;
  /// The most that any cell has.
  int edges_ = 3;
  Field records_;
};

}  // namespace machstem
