#include "physics/equation_kit.hpp"

namespace machstem {
namespace {

/// Maxwell's equations for transverse magnetic waves: epsilon dE/dt = curl H, mu dH/dt = -curl E.
/// A state is Ez, Hx, Hy, epsilon and mu.
struct Maxwell : Equation<3, 2> {
  static constexpr Names conserved{"Ez", "Hx", "Hy"};
  static constexpr std::array positive_coefficients{0, 1};
  static constexpr std::array capacities{0, 1, 1};
  static constexpr bool piecewise_coefficients = true;

  std::vector<Formula> coefficients;

  explicit Maxwell(const Section& table)
      : coefficients{table.formula("epsilon", Variables::space, "1"),
                     table.formula("mu", Variables::space, "1")} {}

  template <class T>
  static T normal_field(const State<T>& q, const Vec2<T>& n) {
    return q[1] * n.x + q[2] * n.y;
  }
  template <class T>
  static T tangent_field(const State<T>& q, const Vec2<T>& n) {
    return q[2] * n.x - q[1] * n.y;
  }
  template <class T>
  static T impedance(const State<T>& q) {
    return sqrt(q[4] / q[3]);
  }

  template <class T>
  static Vector<T> flux(const State<T>& q, const Vec2<T>& n) {
    return {-tangent_field(q, n), q[0] * n.y, -q[0] * n.x};
  }
  template <class T>
  static T wave_speed(const State<T>& q, const Vec2<T>& /*n*/) {
    return 1.0 / sqrt(q[3] * q[4]);
  }

  /// At a perfect conductor, Ez and the normal magnetic field vanish.
  template <class T>
  static State<T> reflect(const State<T>& q, const Vec2<T>& n) {
    const T twice = 2.0 * normal_field(q, n);
    return {-q[0], q[1] - twice * n.x, q[2] - twice * n.y, q[3], q[4]};
  }

  /// Rows of the left and right eigenvector matrices: the wave against `n`, the normal magnetic
  /// field, which stands still, and the wave along `n`.
  template <class T>
  static auto eigenvectors(const State<T>& q, const Vec2<T>& n) {
    const T z = impedance(q);
    const Vec2<T> up = z * n;
    const Vec2<T> down = (1.0 / z) * n;
    using Rows = std::array<Vector<T>, 3>;
    return std::pair{
        Rows{{{0.5, -0.5 * up.y, 0.5 * up.x}, {0.0, up.x, up.y}, {0.5, 0.5 * up.y, -0.5 * up.x}}},
        Rows{{{1.0, 0.0, 1.0}, {-down.y, down.x, down.y}, {down.x, down.y, -down.x}}}};
  }

  static std::vector<OutputField> outputs() { return {{"Ez"}, {"H", 2}}; }
};

/// The exact solution of the Riemann problem between two materials.
struct UpwindWaves {
  template <class State, class T>
  Maxwell::Vector<T> operator()(const Maxwell& /*equation*/, const State& left, const State& right,
                                const Vec2<T>& normal) const {
    const T z_left = Maxwell::impedance(left);
    const T z_right = Maxwell::impedance(right);
    const T from_left = left[0] - z_left * Maxwell::tangent_field(left, normal);
    const T from_right = right[0] + z_right * Maxwell::tangent_field(right, normal);
    const T tangent = (from_right - from_left) / (z_left + z_right);
    const T electric = from_left + z_left * tangent;
    return {-tangent, electric * normal.y, -electric * normal.x};
  }
};

/// Rusanov's flux differs from the upwind one in damping jumps of the normal magnetic field too.
/// Where mu jumps, so does that field, and it is left alone.
struct MaxwellRusanov {
  template <class State, class T>
  Maxwell::Vector<T> operator()(const Maxwell& equation, const State& left, const State& right,
                                const Vec2<T>& normal) const {
    const T jump = Maxwell::normal_field(right, normal) - Maxwell::normal_field(left, normal);
    const T z = min(Maxwell::impedance(left), Maxwell::impedance(right));
    const T damping = select(abs(right[4] - left[4]) < 1e-6 * left[4], 0.5 * z * jump, T(0.0));
    const auto flux = UpwindWaves{}(equation, left, right, normal);
    return {flux[0], flux[1] - damping * normal.x, flux[2] - damping * normal.y};
  }
};

}  // namespace

EquationEntry maxwell_equation() {
  return EquationKit<Maxwell>()
      .flux<MaxwellRusanov>("rusanov", "local Lax-Friedrichs")
      .default_flux<UpwindWaves>("upwind", "the exact Riemann solution between two materials")
      .flux<UpwindWaves>("godunov", "the same as upwind")
      .boundary<StateBoundary<Maxwell>>("farfield", "the same as state");
}

}  // namespace machstem
