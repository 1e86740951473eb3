#include "physics/euler/exact_riemann.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace machstem {
namespace {

using Gas = ExactRiemann::Gas;

struct Tube {
  Gas left;
  Gas right;
  double pressure;
  double velocity;
  double left_density;
  double right_density;
};

/// Toro's tables 4.1 and 4.3.
constexpr std::array<Tube, 5> toro{{
    {{1, 0, 0, 1}, {0.125, 0, 0, 0.1}, 0.30313, 0.92745, 0.42632, 0.26557},
    {{1, -2, 0, 0.4}, {1, 2, 0, 0.4}, 0.00189, 0, 0.02185, 0.02185},
    {{1, 0, 0, 1000}, {1, 0, 0, 0.01}, 460.894, 19.5975, 0.57506, 5.99924},
    {{1, 0, 0, 0.01}, {1, 0, 0, 100}, 46.0950, -6.19633, 5.99242, 0.57511},
    {{5.99924, 19.5975, 0, 460.894},
     {5.99242, -6.19633, 0, 46.0950},
     1691.64,
     8.68975,
     14.2823,
     31.0426},
}};

TEST(ExactRiemann, HasTorosStarStates) {
  const auto expect_digits = [](double ours, double printed) {
    EXPECT_NEAR(ours, printed, 1e-5 * (1 + std::abs(printed)));
  };
  for (const Tube& tube : toro) {
    const ExactRiemann solution(tube.left, tube.right, 1.4);
    expect_digits(solution.star_pressure(), tube.pressure);
    expect_digits(solution.at(tube.velocity).velocity, tube.velocity);
    expect_digits(solution.at(tube.velocity - 0.01).density, tube.left_density);
    expect_digits(solution.at(tube.velocity + 0.01).density, tube.right_density);
  }
}

/// At t = 1, what lies within reach is what lay there at first plus what has flowed in.
void expect_conservation(Gas left, Gas right, double gamma, double reach) {
  const auto amounts = [&](const Gas& g) {
    const double momentum = g.density * g.velocity;
    return std::array{g.density, momentum, g.density * g.shear,
                      g.pressure / (gamma - 1) + 0.5 * momentum * g.velocity};
  };
  const auto flux = [&](const Gas& g, int v) {
    return amounts(g)[v] * g.velocity + g.pressure * std::array{0.0, 1.0, 0.0, g.velocity}[v];
  };
  const ExactRiemann solution(left, right, gamma);
  constexpr int points = 100'000;
  std::array<double, 4> sum{};
  std::array<double, 4> size{};
  for (int i = 0; i < points; ++i) {
    const auto here = amounts(solution.at(reach * (2 * (i + 0.5) / points - 1)));
    for (int v = 0; v < 4; ++v) {
      sum[v] += here[v] * 2 * reach / points;
      size[v] += std::abs(here[v]) * 2 * reach / points;
    }
  }
  for (int v = 0; v < 4; ++v) {
    EXPECT_NEAR(sum[v],
                reach * (amounts(left)[v] + amounts(right)[v]) + flux(left, v) - flux(right, v),
                1e-3 * size[v]);
  }
}

TEST(ExactRiemann, ConservesThroughEveryKindOfWave) {
  for (const Tube& tube : toro) expect_conservation(tube.left, tube.right, 1.4, 40);
  expect_conservation({1, 0.75, 2, 1}, {0.125, 0, -1, 0.1}, 5.0 / 3, 3);
  expect_conservation({1, 1, 0, 1e-12}, {1, -1, 0, 1e-12}, 1.1, 1);
  expect_conservation({1, 0, 0, 0.1 / 1.5}, {1e-3, 0, 0, 1e-10 / 1.5}, 5.0 / 3, 1);
}

TEST(ExactRiemann, ExpandsIntoAVacuum) {
  const Gas gas{1.4, 0.5, 1, 1};
  expect_conservation(gas, {}, 1.4, 7);
  expect_conservation({}, gas, 1.4, 7);
  expect_conservation({1.4, -6, 1, 1}, {1.4, 7, 2, 1}, 1.4, 9);

  // The front runs 2c / (gamma - 1) ahead of the gas.
  const ExactRiemann escape(gas, {}, 1.4);
  EXPECT_GT(escape.at(5.49).density, 0);
  EXPECT_EQ(escape.at(5.51).density, 0);
  EXPECT_EQ(ExactRiemann({1.4, -6, 0, 1}, {1.4, 7, 0, 1}, 1.4).at(0).pressure, 0);
}

}  // namespace
}  // namespace machstem
