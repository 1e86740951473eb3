#include "limiters/bounds.hpp"

#include <algorithm>
#include <limits>

#include "core/sizes.hpp"

namespace machstem {

VertexBounds::VertexBounds(const Grid& grid, int size)
    : grid_(&grid), length_(packs_for(size)), records_(grid.vertex_count(), 2 * length_) {}

void VertexBounds::clear() { records_.fill(-std::numeric_limits<double>::infinity()); }

PerLane<int> VertexBounds::records_at(int batch, int corner) const {
  PerLane<int> at = grid_->links(batch).vertices[corner];
  MACHSTEM_UNROLL
  for (int l = 0; l < lanes; ++l) at[l] *= 2 * length_;
  return at;
}

void VertexBounds::include(int batch, const Pack* values) {
  const int length = length_;
  const int corners = (*grid_)[batch].edges();
  const BatchLinks& links = grid_->links(batch);
  Pack* records = records_[0];
  for (int k = 0; k < length; ++k, ++records, values += lanes) {
    PerLane<Pack> block;
    MACHSTEM_UNROLL
    for (int l = 0; l < lanes; ++l) block[l] = values[l];
    transpose(block);
    for (int corner = 0; corner < corners; ++corner) {
      MACHSTEM_UNROLL
      for (int l = 0; l < lanes; ++l) {
        // In this order of arguments a NaN is passed over, whenever it comes.
        Pack* record = records + links.vertices[corner][l] * 2 * length;
        record[0] = max(-block[l], record[0]);
        record[length] = max(block[l], record[length]);
      }
    }
  }
}

void VertexBounds::gather(int batch, int stride, Pack* least, Pack* greatest) const {
  const int length = length_;
  const int corners = (*grid_)[batch].edges();
  const Pack* records = records_[0];
  for (int corner = 0; corner < corners; ++corner, least += stride, greatest += stride) {
    const PerLane<int> at = records_at(batch, corner);
    gather_records(records, at, length, least, [](Pack negated) { return -negated; });
    gather_records(records + length, at, length, greatest);
  }
}

void EdgeNeighbourBounds::gather(int batch, int stride, Pack* least, Pack* greatest) const {
  const int size = records_.length() * lanes;
  const int edges = (*grid_)[batch].edges();
  records_.load(batch, least);
  std::copy_n(least, size, greatest);
  ModeBuffer other;
  for (int edge = 0; edge < edges; ++edge) {
    records_.gather(grid_->links(batch).neighbours[edge], other.data());
    for (int i = 0; i < size; ++i) {
      least[i] = min(other[i], least[i]);
      greatest[i] = max(other[i], greatest[i]);
    }
  }
  for (int corner = 1; corner < edges; ++corner) {
    std::copy_n(least, size, least + corner * stride);
    std::copy_n(greatest, size, greatest + corner * stride);
  }
}

}  // namespace machstem
