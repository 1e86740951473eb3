#include "parallel/cell_order.hpp"

#include <algorithm>
#include <numeric>

#include "parallel/item_type.hpp"

namespace machstem {
namespace {

std::vector<int> starts_of(const std::vector<int>& counts) {
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

template <class T>
std::vector<T> exchange_rows(std::span<const T> rows, int width, const std::vector<int>& sent,
                             const std::vector<int>& received, const Communicator& ranks) {
  const std::vector<int> sent_starts = starts_of(sent);
  const std::vector<int> received_starts = starts_of(received);
  std::vector<T> result(static_cast<std::size_t>(received_starts.back()) * width);
  const ItemType row(width * sizeof(T));
  MPI_Alltoallv(rows.data(), sent.data(), sent_starts.data(), row, result.data(), received.data(),
                received_starts.data(), row, ranks.handle());
  return result;
}

}  // namespace

CellOrder::CellOrder(const Subdomain& subdomain, const Communicator& ranks)
    : ranks_(ranks), owned_counts_(ranks.size()), block_counts_(ranks.size()) {
  const std::int64_t cells = subdomain.facts.cells;
  const std::int64_t block = (cells + ranks.size() - 1) / ranks.size();
  first_ = std::min(cells, ranks.rank() * block);

  // Owned cells are in order of id, so those of one block are already together.
  std::vector<int> places;
  for (const Cell& cell : std::span(subdomain.cells).first(subdomain.owned)) {
    const auto id = static_cast<std::int64_t>(cell.id);
    ++owned_counts_[id / block];
    places.push_back(static_cast<int>(id % block));
  }
  MPI_Alltoall(owned_counts_.data(), 1, MPI_INT, block_counts_.data(), 1, MPI_INT, ranks.handle());
  places_ = exchange_rows<int>(places, 1, owned_counts_, block_counts_, ranks);
}

std::vector<double> CellOrder::to_block(std::vector<double> owned_rows, int width) const {
  const auto arrived =
      exchange_rows<double>(owned_rows, width, owned_counts_, block_counts_, ranks_);
  // A third copy of the solution would set the run's peak memory.
  owned_rows = std::vector<double>();
  std::vector<double> block(arrived.size());
  for (std::size_t row = 0; row < places_.size(); ++row) {
    std::copy_n(&arrived[row * width], width, &block[std::int64_t{places_[row]} * width]);
  }
  return block;
}

std::vector<double> CellOrder::to_owners(std::span<const double> block_rows, int width) const {
  std::vector<double> leaving(block_rows.size());
  for (std::size_t row = 0; row < places_.size(); ++row) {
    std::copy_n(&block_rows[std::int64_t{places_[row]} * width], width, &leaving[row * width]);
  }
  return exchange_rows<double>(leaving, width, block_counts_, owned_counts_, ranks_);
}

}  // namespace machstem
