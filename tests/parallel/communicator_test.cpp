#include "parallel/communicator.hpp"

#include <gtest/gtest.h>

#include "core/error.hpp"

namespace machstem {

TEST(Communicator, ErrorOnSomeRanksReachesAllWithTheLowestRanksMessage) {
  const Communicator world;
  try {
    world.together([&] {
      if (world.rank() >= 2) throw InputError("fault on rank {}", world.rank());
    });
    ADD_FAILURE() << "no error on rank " << world.rank();
  } catch (const InputError& error) {
    EXPECT_STREQ(error.what(), "fault on rank 2");
  }
}

TEST(Communicator, GatherJoinsListsInRankOrder) {
  const Communicator world;
  const std::vector<int> mine(world.rank() % 3, world.rank());
  const std::vector<int> all = world.gather(std::span(mine));
  const std::vector<int> expected{1, 2, 2, 4, 5, 5};
  EXPECT_EQ(all, world.is_root() ? expected : std::vector<int>{});
}

}  // namespace machstem
