#include "parallel/halo_exchange.hpp"

namespace machstem {
namespace {

constexpr int halo_tag = 71;

std::vector<Slot> slots_of(const std::vector<int>& cells, const std::vector<Slot>& slots) {
  std::vector<Slot> result;
  result.reserve(cells.size());
  for (const int cell : cells) result.push_back(slots[cell]);
  return result;
}

}  // namespace

HaloExchange::HaloExchange(const Communicator& communicator, const std::vector<Link>& links,
                           const std::vector<Slot>& slots, int max_width, Profile& profile)
    : communicator_(communicator), profile_(&profile), requests_(2 * links.size()) {
  for (const Link& link : links) {
    neighbours_.push_back({link.rank, slots_of(link.send, slots), slots_of(link.receive, slots),
                           std::vector<double>(link.send.size() * max_width),
                           std::vector<double>(link.receive.size() * max_width)});
  }
}

void HaloExchange::begin(const Field& field) {
  const auto phase = profile_->enter(Phase::halo);
  const int width = field.width();
  MPI_Request* request = requests_.data();
  for (Neighbour& neighbour : neighbours_) {
    MPI_Irecv(neighbour.incoming.data(), static_cast<int>(neighbour.receive.size()) * width,
              MPI_DOUBLE, neighbour.rank, halo_tag, communicator_.handle(), request++);
  }
  for (Neighbour& neighbour : neighbours_) {
    double* next = neighbour.outgoing.data();
    for (const Slot slot : neighbour.send) {
      for (int i = 0; i < width; ++i) *next++ = field.at(slot, i);
    }
    MPI_Isend(neighbour.outgoing.data(), static_cast<int>(neighbour.send.size()) * width,
              MPI_DOUBLE, neighbour.rank, halo_tag, communicator_.handle(), request++);
  }
  under_way_ = !requests_.empty();
}

void HaloExchange::progress() {
  if (!under_way_) return;
  int done = 0;
  MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
  under_way_ = done == 0;
}

void HaloExchange::finish(Field& field) {
  const auto phase = profile_->enter(Phase::halo);
  if (under_way_) {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    under_way_ = false;
  }
  for (const Neighbour& neighbour : neighbours_) {
    const double* next = neighbour.incoming.data();
    for (const Slot slot : neighbour.receive) {
      for (int i = 0; i < field.width(); ++i) field.at(slot, i) = *next++;
    }
  }
}

}  // namespace machstem
