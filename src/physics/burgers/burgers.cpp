#include "physics/equation_kit.hpp"

namespace machstem {
namespace {

/// Petrovskaya's (13) along a fixed direction.
struct Burgers : Equation<1> {
  static constexpr Names conserved{"u"};

  Point direction;

  explicit Burgers(const Section& table) {
    const std::vector<double> given = table.numbers("direction", 2, {{1, 0}});
    direction = {given[0], given[1]};
  }

  template <class T>
  T along(const Vec2<T>& n) const {
    return direction.x * n.x + direction.y * n.y;
  }
  template <class T>
  Vector<T> flux(const State<T>& q, const Vec2<T>& n) const {
    return {0.5 * along(n) * q[0] * q[0]};
  }
  template <class T>
  T wave_speed(const State<T>& q, const Vec2<T>& n) const {
    return abs(along(n) * q[0]);
  }
};

/// The flux of the exact Riemann solution. That of a parabola comes from whichever side moves
/// faster towards the edge, and is zero if both move away.
struct BurgersGodunov {
  template <class State, class T>
  Burgers::Vector<T> operator()(const Burgers& burgers, const State& left, const State& right,
                                const Vec2<T>& normal) const {
    const T along = burgers.along(normal);
    const T sign = select(along >= T(0.0), T(1.0), T(-1.0));
    const T approach = max(max(sign * left[0], -sign * right[0]), 0.0);
    return {0.5 * along * approach * approach};
  }
};

}  // namespace

EquationEntry burgers_equation() {
  return EquationKit<Burgers>()
      .default_flux<BurgersGodunov>("godunov", "the exact Riemann solution")
      .flux<BurgersGodunov>("upwind", "the same as godunov")
      .boundary<StateBoundary<Burgers>>("farfield", "the same as state");
}

}  // namespace machstem
