#pragma once

#include <span>
#include <vector>

#include "limiters/cell_records.hpp"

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

/// For each owned cell, the other cells that share a vertex with it, or an edge.
class Neighbourhood {
 public:
  enum class Sharing { node, edge };

  Neighbourhood(const Grid& grid, Sharing sharing);

  std::span<const Slot> operator[](Slot slot) const {
    const int index = static_cast<int>(slot);
    return {slots_.data() + starts_[index], slots_.data() + starts_[index + 1]};
  }

  /// For a batch, the largest of each value over the neighbours' records.
  void largest(const CellRecords& records, int batch, Pack* values) const;

 private:
  std::vector<int> starts_{0};
  std::vector<Slot> slots_;
};

}  // namespace machstem
