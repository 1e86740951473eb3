#include "time/integrator.hpp"

#include "time/runge_kutta.hpp"

namespace machstem {

Registry<IntegratorFactory>& integrators() {
  static Registry<IntegratorFactory> registry{
      {"euler", "forward Euler, first order", runge_kutta(forward_euler())},
      {"ssprk2", "SSP Runge-Kutta, two stages, second order", runge_kutta(ssprk2())},
      {"ssprk3", "SSP Runge-Kutta, three stages, third order", runge_kutta(ssprk3())},
      {"ssprk104", "SSP Runge-Kutta, ten stages, fourth order", runge_kutta(ssprk104())},
  };
  return registry;
}

std::unique_ptr<Integrator> make_integrator(const Scheme& scheme, const Section& root) {
  const char* fallback = scheme.space.degree() <= 2 ? "ssprk3" : "ssprk104";
  return integrators().choose(root.section("time"), "scheme", fallback).value(scheme, root);
}

}  // namespace machstem
