#pragma once

#include <vector>

#include "core/field.hpp"
#include "core/profile.hpp"
#include "parallel/subdomain.hpp"

namespace machstem {

/// Refreshes a field's halo cells from the ranks that own them, without blocking: work on the
/// owned cells goes between `begin` and `finish`.
class HaloExchange {
 public:
  /// `slots` gives the place of each of the subdomain's cells. Fields may be up to `max_width`
  /// wide.
  HaloExchange(const Communicator& communicator, const std::vector<Link>& links,
               const std::vector<Slot>& slots, int max_width, Profile& profile);

  /// Takes a copy of what it sends, so the field may change at once.
  void begin(const Field& field);
  /// MPI moves large messages only while it is being called.
  void progress();
  void finish(Field& field);

  void exchange(Field& field) {
    begin(field);
    finish(field);
  }

 private:
  struct Neighbour {
    int rank;
    std::vector<Slot> send;
    std::vector<Slot> receive;
    std::vector<double> outgoing;
    std::vector<double> incoming;
  };

  Communicator communicator_;
  Profile* profile_;
  std::vector<Neighbour> neighbours_;
  std::vector<MPI_Request> requests_;
  bool under_way_ = false;
};

}  // namespace machstem
