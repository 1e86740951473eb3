#include "physics/euler/euler.hpp"

#include "physics/equation_kit.hpp"
#include "physics/euler/farfield.hpp"
#include "physics/euler/hll.hpp"
#include "physics/euler/hllc.hpp"
#include "physics/euler/pressure_outlet.hpp"
#include "physics/euler/roe.hpp"

namespace machstem {

EquationEntry euler_equation() {
  return EquationKit<Euler>()
      .flux<Hll>("hll", "two waves, with Einfeldt's speeds")
      .flux<Hllc>("hllc", "HLL with the contact wave")
      .flux<Roe>("roe", "Roe's linearisation, with an entropy fix")
      .boundary<Farfield>("farfield", "a given free stream, by Riemann invariants")
      .boundary<PressureOutlet>("pressure-outlet", "a given pressure where the flow is subsonic");
}

}  // namespace machstem
