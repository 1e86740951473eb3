#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "parallel/subdomain.hpp"

namespace machstem {

/// Moves a row of numbers for each cell between the cells' owners and the mesh's own order, of
/// which each rank takes one block. So a rank reads or writes one stretch of a file, however
/// scattered its cells are. All but the accessors are collective.
class CellOrder {
 public:
  CellOrder(const Subdomain& subdomain, const Communicator& ranks);

  /// This rank's block: the id of its first cell, and the number of its cells.
  std::int64_t first() const { return first_; }
  std::int64_t count() const { return static_cast<std::int64_t>(places_.size()); }

  std::vector<double> to_block(std::vector<double> owned_rows, int width) const;
  std::vector<double> to_owners(std::span<const double> block_rows, int width) const;

 private:
  Communicator ranks_;
  std::int64_t first_;
  /// By rank: how many owned cells lie in its block, and how many of this block it owns.
  std::vector<int> owned_counts_;
  std::vector<int> block_counts_;
  /// The row in the block of each cell, in the order in which they arrive.
  std::vector<int> places_;
};

}  // namespace machstem
