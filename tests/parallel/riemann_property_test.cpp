#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "support/cases.hpp"
#include "support/ranks.hpp"

namespace machstem::test {
namespace {

/// Draws from the engine's own words, which are the same in every standard library.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * engine_() / 0x1p32; }
  int whole(int low, int high) { return static_cast<int>(between(low, high + 1)); }
  std::string pick(const Settings& words) {
    return words[whole(0, static_cast<int>(words.size()) - 1)];
  }

 private:
  std::mt19937 engine_;
};

/// Four states in the sectors between two skew lines: ratios up to 1e8, and up to Mach 5.
Settings random_states(Dice& dice) {
  std::array<std::array<double, 4>, 4> states{};
  for (auto& [rho, u, v, p] : states) {
    rho = std::pow(10, dice.between(-4, 4));
    p = std::pow(10, dice.between(-4, 4));
    u = dice.between(-4, 4) * std::sqrt(p / rho);
    v = dice.between(-4, 4) * std::sqrt(p / rho);
  }
  const double across = dice.between(0.2, 0.6);
  const double up = dice.between(0.2, 0.6);
  Settings settings{fmt::format(R"(define.a="x < {} + 0.3*y")", across),
                    fmt::format(R"(define.b="y < {} + 0.2*x")", up)};
  for (int i = 0; const char* name : {"rho", "u", "v", "p"}) {
    settings.push_back(fmt::format(R"x(initial.{}="a ? (b ? {} : {}) : (b ? {} : {})")x", name,
                                   states[0][i], states[1][i], states[2][i], states[3][i]));
    ++i;
  }
  return settings;
}

Settings random_scheme(Dice& dice) {
  const std::string limiter = dice.pick({"auto", "auto", "none", "kuzmin", "barth-jespersen", "moe",
                                         "huynh", "cockburn-shu", "bsb", "moment", "moment-bsb"});
  Settings settings{"limiter.name=" + limiter, "time.max_steps=20",
                    fmt::format("scheme.degree={}", dice.whole(0, 4)),
                    "scheme.flux=" + dice.pick({"rusanov", "rusanov", "hll", "hllc"}),
                    fmt::format("mesh.rectangle.cells=[{},5]", dice.whole(3, 8))};
  if (dice.whole(0, 4) == 0)
    settings = settings + Settings{"time.scheme=ssprk144", "time.max_steps=6"};
  if (limiter == "bsb" || limiter.starts_with("moment")) {
    return settings + Settings{"mesh.rectangle.shape=quad", "mesh.rectangle.jitter=0"};
  }
  return settings + Settings{"mesh.rectangle.shape=" + dice.pick({"triangle", "quad", "mixed"}),
                             "mesh.rectangle.jitter=" + dice.pick({"0", "0.1", "0.25"})};
}

void expect_positive_and_conserved(const Settings& settings, const Communicator& ranks) {
  const CaseFile case_file = periodic_blast(settings + Settings{"time.end=1e9"});
  Simulation simulation(case_file, ranks);
  simulation.run();
  const Space& space = simulation.space();
  for (int batch = 0; batch < space.grid().owned_batches(); ++batch) {
    const PointRange points = space.points(batch).all();
    PointBuffer states;
    space.evaluate(batch, points, simulation.solution().u[batch], states.data());
    for (int q = 0; q < points.count; ++q) {
      EXPECT_FALSE(
          any(space.metric(batch).active() && !space.model().is_admissible(&states[4 * q])));
    }
  }
  const auto balances = simulation.balances();
  for (const int v : {0, 3}) EXPECT_NEAR(balances[v].final / balances[v].initial, 1, 1e-12);
}

}  // namespace

TEST(RandomRiemannData, StaysPositiveAtEveryPointAndKeepsItsMass) {
  on_ranks(3, [](const Communicator& ranks) {
    for (unsigned seed = 0; seed < 150; ++seed) {
      Dice dice(seed);
      const Settings states = random_states(dice);
      const Settings settings = states + random_scheme(dice);
      SCOPED_TRACE(testing::PrintToString(settings));
      EXPECT_NO_THROW(expect_positive_and_conserved(settings, ranks));
    }
  });
}

}  // namespace machstem::test
