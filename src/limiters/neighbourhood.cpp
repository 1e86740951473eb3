#include "limiters/neighbourhood.hpp"

#include <algorithm>
#include <limits>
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

Neighbourhood::Neighbourhood(const Grid& grid, Sharing sharing) {
  const Patches patches(grid);
  std::vector<Slot> near;
  for (int batch = 0; batch < grid.owned_batches(); ++batch) {
    const BatchLinks& links = grid.links(batch);
    for (int l = 0; l < lanes; ++l) {
      near.clear();
      for (int corner = 0; corner < grid[batch].edges(); ++corner) {
        if (sharing == Sharing::edge) {
          near.push_back(links.neighbours[corner][l]);
        } else {
          std::ranges::copy(patches[links.vertices[corner][l]], std::back_inserter(near));
        }
      }
      std::erase(near, slot_at(batch, l));
      std::ranges::sort(near);
      std::ranges::unique_copy(near, std::back_inserter(slots_));
      starts_.push_back(static_cast<int>(slots_.size()));
    }
  }
  slots_.shrink_to_fit();
}

void Neighbourhood::largest(const CellRecords& records, int batch, Pack* values) const {
  for (int k = 0; k < records.length(); ++k, values += lanes) {
    PerLane<Pack> block;
    for (int l = 0; l < lanes; ++l) {
      Pack most(-std::numeric_limits<double>::infinity());
      for (const Slot other : (*this)[slot_at(batch, l)])
        most = max(records.record(other)[k], most);
      block[l] = most;
    }
    transpose(block);
    std::ranges::copy(block, values);
  }
}

}  // namespace machstem
