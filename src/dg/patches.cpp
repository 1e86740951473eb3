#include "dg/patches.hpp"

#include <numeric>

namespace machstem {

Patches::Patches(const Grid& grid) : starts_(grid.vertex_count() + 2) {
  const auto for_each_corner = [&](auto visit) {
    grid.for_each_cell(0, grid.batches(), [&](Slot slot) {
      for (const auto& corner : grid.links(batch_of(slot)).vertices) {
        if (const int vertex = corner[lane_of(slot)]; vertex != 0) visit(slot, vertex);
      }
    });
  };
  for_each_corner([&](Slot /*slot*/, int vertex) { ++starts_[vertex + 2]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  slots_.resize(starts_.back());
  for_each_corner([&](Slot slot, int vertex) { slots_[starts_[vertex + 1]++] = slot; });
}

Lists<int> touching_blocks(const Grid& grid, int block_size) {
  const Patches patches(grid);
  Lists<int> touching;
  std::vector<int> last_listed_for(grid.owned_batches() / block_size + 1, -1);
  for (int first = 0; first < grid.owned_batches(); first += block_size) {
    const auto list = [&](Slot other) {
      const int block = batch_of(other) / block_size;
      if (!grid.is_owned(other) || last_listed_for[block] == first) return;
      last_listed_for[block] = first;
      touching.add(block);
    };
    grid.for_each_cell(first, std::min(first + block_size, grid.owned_batches()), [&](Slot slot) {
      for (const auto& corner : grid.links(batch_of(slot)).vertices) {
        std::ranges::for_each(patches[corner[lane_of(slot)]], list);
      }
    });
    touching.close_set();
  }
  return touching;
}

}  // namespace machstem
