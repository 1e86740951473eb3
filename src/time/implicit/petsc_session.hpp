#pragma once

#include "core/profile.hpp"

namespace machstem {

/// Starts PETSc with `petsc_options()`, unless it is running. Collective over MPI_COMM_WORLD.
void start_petsc();

/// Makes the profile's phases PETSc's log events. Starts PETSc.
void log_to_petsc(Profile& profile);

/// Ends PETSc at the end of its own life, if `start_petsc` started it. That is when `-log_view`
/// prints, and when options that nothing read are named. It must not outlive MPI.
class PetscSession {
 public:
  PetscSession() = default;
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;
  ~PetscSession();
};

}  // namespace machstem
