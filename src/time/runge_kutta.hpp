#pragma once

#include "time/integrator.hpp"
#include "time/ssp_methods.hpp"

namespace machstem {

/// Explicit stepping with `method`, limited at every stage.
IntegratorFactory runge_kutta(SspMethod method);

}  // namespace machstem
