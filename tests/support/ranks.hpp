#pragma once

#include <mpi.h>

#include <chrono>
#include <thread>

#include "parallel/communicator.hpp"

namespace machstem::test {

/// Calls `body` with a communicator of the first `count` ranks. The others sleep meanwhile, as
/// spinning in MPI would take the cores from those at work.
template <class Body>
void on_ranks(int count, Body body) {
  const Communicator world;
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(world.handle(), world.rank() < count ? 0 : MPI_UNDEFINED, world.rank(), &part);
  if (part != MPI_COMM_NULL) {
    body(Communicator(part));
    MPI_Comm_free(&part);
  }
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(world.handle(), &barrier);
  for (int done = 0; done == 0; MPI_Test(&barrier, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

}  // namespace machstem::test
