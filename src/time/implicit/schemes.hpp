#pragma once

#include "time/integrator.hpp"

// The time schemes that PETSc solves for. Each is an IntegratorFactory.

namespace machstem {

std::unique_ptr<Integrator> make_backward_euler(const Scheme& scheme, const Section& root);
/// The scheme that `-ts_type` names; without it, TR-BDF2.
std::unique_ptr<Integrator> make_implicit(const Scheme& scheme, const Section& root);
/// Pseudo-transient continuation.
std::unique_ptr<Integrator> make_steady(const Scheme& scheme, const Section& root);

}  // namespace machstem
