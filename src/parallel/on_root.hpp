#pragma once

#include "parallel/communicator.hpp"

namespace machstem {

/// Runs `work` on the root alone. If it throws, all ranks throw. Collective.
template <class Work>
void on_root(const Communicator& ranks, Work work) {
  ranks.together([&] {
    if (ranks.is_root()) work();
  });
}

}  // namespace machstem
