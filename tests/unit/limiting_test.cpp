#include <gtest/gtest.h>

#include <map>

#include "support/cases.hpp"

namespace machstem::test {
namespace {

/// Scalar data on the unit square, limited once.
Simulation limited(const std::string& formula, const Settings& settings) {
  return Simulation(CaseFile::parse(R"toml(
    mesh.rectangle = { x = [0, 1], y = [0, 1], cells = [8, 8], shape = "mixed" }
    equation = { name = "advection", velocity = [1, 0] }
    limiter.name = "kuzmin"
    time.end = 0
    boundary = [{ on = "*", type = "state" }]
  )toml",
                                    settings + Settings{"initial.u=\"" + formula + "\""}));
}

double value_at(const Simulation& simulation, Slot slot, Point position, int variable = 0) {
  const CellBasis basis = simulation.space().basis(slot);
  return state_at(simulation.space(), simulation.solution().u, slot,
                  basis.values(basis.local_of_position(position)))[variable];
}

const std::string disc = "(x - 0.45)^2 + (y - 0.5)^2 < 0.1 ? 1 : 0";

}  // namespace

/// Section 5: the highest derivatives of such a polynomial are constant, so they meet their
/// bounds, and with them all lower ones. That holds at extrema and, by the mirror cells, at the
/// boundary.
TEST(Kuzmin, LeavesAPolynomialOfItsOwnDegreeAlone) {
  const std::array polynomials{"2*x - y", "(x - 0.4)^2 + (y - 0.55)^2 + x*y", "(x - 0.5)^3 - x*y^2",
                               "(x - 0.5)^4 + x*y^3"};
  for (int degree = 1; degree <= 4; ++degree) {
    const Simulation simulation =
        limited(polynomials[degree - 1], {fmt::format("scheme.degree={}", degree)});
    for (const Slot slot : simulation.space().grid().owned_slots()) {
      ASSERT_NEAR(simulation.limiting().factors().at(slot, 0), 1, 1e-8) << "degree " << degree;
    }
  }
}

TEST(Kuzmin, KeepsLinearCellsWithinTheMeansAtEachVertexAndNoTighter) {
  const Simulation simulation = limited(disc, {"scheme.degree=1", "mesh.rectangle.jitter=0.3"});
  const Grid& grid = simulation.space().grid();
  std::map<VertexId, std::vector<double>> means;
  for (const Slot slot : grid.owned_slots()) {
    for (int corner = 0; corner < grid.cell(slot).edges(); ++corner) {
      std::vector<double>& patch = means[grid.cell(slot).vertices[corner]];
      patch.push_back(simulation.solution().u.at(slot, 0));
      if (grid.cell(slot).is_boundary(corner)) patch.push_back(0);  // The boundary's own data.
    }
  }
  ASSERT_GT(simulation.limiting().limited_cells(), 10);
  for (const Slot slot : grid.owned_slots()) {
    double least_room = 1;
    for (int corner = 0; corner < grid.cell(slot).edges(); ++corner) {
      const auto [low, high] = std::ranges::minmax(means[grid.cell(slot).vertices[corner]]);
      const double value = value_at(simulation, slot, grid.cell(slot).corners[corner]);
      least_room = std::min({least_room, value - low, high - value});
    }
    EXPECT_GT(least_room, -1e-13);
    EXPECT_TRUE(simulation.limiting().factors().at(slot, 0) == 1 || least_room < 1e-13);
  }
}

/// Round-off across the strip must not decide the factor of the second derivatives.
TEST(Kuzmin, TreatsAOneDimensionalFlowAlikeInEveryRow) {
  Simulation simulation = limited(
      "sin(2*pi*x)", {"mesh.rectangle.shape=quad", "mesh.rectangle.cells=[24,3]", "time.end=0.3",
                      R"(mesh.periodic=[["left","right"],["bottom","top"]])"});
  simulation.run();
  const auto slots = simulation.space().grid().owned_slots();
  for (int i = 0; i < 48; ++i) {
    EXPECT_NEAR(simulation.solution().u.at(slots[i], 3),
                simulation.solution().u.at(slots[i + 24], 3), 1e-12);
  }
}

/// Section 5: where a jump runs through a row of cells, each has its neighbours' very range.
TEST(Moe, ScalesByPhiOfOneAlongAStraightJump) {
  for (const double cutoff : {1.0, 1.1}) {
    const Simulation simulation = limited(
        "x < 0.5625 ? 1 : 0", {"limiter.name=moe", "limiter.alpha=0", "mesh.rectangle.shape=quad",
                               fmt::format("limiter.cutoff={}", cutoff)});
    const Slot in_jump = simulation.space().grid().owned_slots()[3 * 8 + 4];
    EXPECT_NEAR(simulation.limiting().factors().at(in_jump, 0), 1 / cutoff, 1e-12);
  }
}

TEST(Moe, LeavesExcursionsBelowAlphaAloneExceptInAStricterRegion) {
  const Simulation simulation = limited(disc, {"limiter.name=moe", "limiter.alpha=5",
                                               R"(limiter.region=[{where="y > 0.5", alpha=0}])"});
  EXPECT_GT(simulation.limiting().limited_cells(), 0);
  for (const Slot slot : simulation.space().grid().owned_slots()) {
    EXPECT_TRUE(simulation.space().basis(slot).centroid().y > 0.5 ||
                simulation.limiting().factors().at(slot, 0) == 1);
  }
}

TEST(Positivity, LiftsEveryPointOfTheSchemeAndKeepsTheMeans) {
  const auto project = [](const std::string& positivity) {
    return Simulation(periodic_blast({"limiter.name=none", "limiter.positivity=" + positivity,
                                      R"(initial.rho="inside ? 1e3 : 1e-3")",
                                      R"(initial.p="x < 0.5 ? 1e4 : 1e-4")", "scheme.degree=3"}));
  };
  const auto is_positive = [](const Simulation& simulation) {
    const Space& space = simulation.space();
    bool positive = true;
    for (int batch = 0; batch < space.grid().owned_batches(); ++batch) {
      PointBuffer states;
      const PointRange points = space.points(batch).all();
      space.evaluate(batch, points, simulation.solution().u[batch], states.data());
      for (int q = 0; q < points.count; ++q) {
        positive = positive && all(space.model().is_admissible(&states[4 * q]));
      }
    }
    return positive;
  };
  const Simulation raw = project("false");
  const Simulation lifted = project("true");
  EXPECT_FALSE(is_positive(raw));
  EXPECT_TRUE(is_positive(lifted));
  EXPECT_EQ(lifted.initial_integrals, raw.initial_integrals);
}

}  // namespace machstem::test
