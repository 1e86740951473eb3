#include "parallel/partition_smoothing.hpp"

#include <algorithm>

#include "parallel/partition.hpp"

namespace machstem {
namespace {

/// Fills `patch` with the cells that up to `steps` edges separate from `cell`, itself first.
void collect_patch(const Mesh& mesh, int cell, int steps, std::vector<int>& patch) {
  patch = {cell};
  std::size_t next = 0;
  for (int step = 0; step < steps; ++step) {
    for (const std::size_t end = patch.size(); next < end; ++next) {
      mesh.for_each_neighbour(patch[next], [&](int other) {
        if (std::ranges::find(patch, other) == patch.end()) patch.push_back(other);
      });
    }
  }
}

}  // namespace

void smooth_borders(const Mesh& mesh, int parts, std::vector<int>& part_of_cell) {
  const auto weight = [&](int cell) { return cell_weight(mesh.elements[cell].shape); };
  const auto other_part = [&](int cell) {
    int part = -1;
    mesh.for_each_neighbour(cell, [&](int other) {
      if (part_of_cell[other] != part_of_cell[cell]) part = part_of_cell[other];
    });
    return part;
  };
  std::vector<std::int64_t> loads(parts);
  std::vector<int> queue;
  for (int cell = 0; cell < mesh.size(); ++cell) {
    loads[part_of_cell[cell]] += weight(cell);
    if (other_part(cell) >= 0) queue.push_back(cell);
  }
  const std::int64_t heaviest = std::ranges::max(loads);

  // A border cell joins the part that has more of the cells around it. Each move lowers the number
  // of near pairs in different parts, so this ends.
  std::vector<int> patch;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int cell = queue[next];
    const int from = part_of_cell[cell];
    const int to = other_part(cell);
    if (to < 0 || loads[to] + weight(cell) > heaviest) continue;
    collect_patch(mesh, cell, 3, patch);
    const auto count = [&](int part) {
      return std::ranges::count_if(patch, [&](int other) { return part_of_cell[other] == part; });
    };
    if (count(to) < count(from)) continue;
    part_of_cell[cell] = to;
    loads[from] -= weight(cell);
    loads[to] += weight(cell);
    queue.insert(queue.end(), patch.begin() + 1, patch.end());
  }
}

}  // namespace machstem
