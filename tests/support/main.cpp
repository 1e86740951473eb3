#include <gtest/gtest.h>
#include <mpi.h>

#include <iostream>

#include "parallel/communicator.hpp"

namespace {

/// Stands in for the usual printer on all ranks but the first.
class FailurePrinter : public testing::EmptyTestEventListener {
  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (result.failed()) std::cerr << "rank " << machstem::Communicator().rank() << ": " << result;
  }
};

}  // namespace

int main(int argc, char** argv) {
  const machstem::MpiSession session;
  testing::InitGoogleTest(&argc, argv);
  const machstem::Communicator world;
  if (!world.is_root()) {
    auto& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter);
  }
  return world.max(RUN_ALL_TESTS());
}
