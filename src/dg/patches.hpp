#pragma once

#include <span>
#include <vector>

#include "core/lists.hpp"
#include "dg/grid.hpp"

namespace machstem {

/// The cells at each vertex, mirror cells included.
class Patches {
 public:
  explicit Patches(const Grid& grid);

  std::span<const Slot> operator[](int vertex) const {
    return {slots_.data() + starts_[vertex], slots_.data() + starts_[vertex + 1]};
  }

 private:
  std::vector<int> starts_;
  std::vector<Slot> slots_;
};

/// Cuts the owned batches into blocks of `block_size`, and lists for each block those that share a
/// vertex with it, itself included.
Lists<int> touching_blocks(const Grid& grid, int block_size);

}  // namespace machstem
