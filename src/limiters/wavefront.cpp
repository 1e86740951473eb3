#include "limiters/wavefront.hpp"

#include <algorithm>

#include "limiters/neighbourhood.hpp"

namespace machstem {

Wavefront::Wavefront(const Space& space) : space_(&space), starts_{0} {
  const Grid& grid = space.grid();
  const int blocks = (grid.owned_batches() + block_size - 1) / block_size;
  std::vector<bool> at_border(blocks);
  for (const int batch : grid.border_batches()) at_border[batch / block_size] = true;
  for (const int batch : grid.inner_batches()) {
    if (at_border[batch / block_size]) held_back_.push_back(batch);
  }

  const Patches patches(grid);
  needs_.resize(blocks);
  std::vector<int> last_listed_for(blocks, -1);
  for (int block = 0; block < blocks; ++block) {
    const auto list = [&](Slot other) {
      const int near = batch_of(other) / block_size;
      if (!grid.is_owned(other) || at_border[near] || last_listed_for[near] == block) return;
      last_listed_for[near] = block;
      dependants_.push_back(near);
      ++needs_[near];
    };
    grid.for_each_cell(block * block_size, end_of(block), [&](Slot slot) {
      for (const auto& corner : grid.links(batch_of(slot)).vertices) {
        std::ranges::for_each(patches[corner[lane_of(slot)]], list);
      }
    });
    starts_.push_back(static_cast<int>(dependants_.size()));
  }
  awaited_.resize(blocks);
  unsurveyed_.resize(blocks);
}

void Wavefront::begin() {
  std::ranges::copy(needs_, awaited_.begin());
  for (int block = 0; block < std::ssize(unsurveyed_); ++block) {
    unsurveyed_[block] = end_of(block) - block * block_size;
  }
}

}  // namespace machstem
