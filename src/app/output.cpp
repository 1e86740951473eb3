#include "app/output.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "app/summary.hpp"
#include "io/atomic_file.hpp"
#include "io/cell_table.hpp"
#include "io/snapshot.hpp"

namespace machstem {

Output::Output(const Simulation& simulation, const Section& table, std::filesystem::path folder)
    : simulation_(&simulation),
      folder_(std::move(folder)),
      every_(table.has("every") ? table.positive_number("every") : 0),
      vtk_(table.flag("vtk", true)),
      cells_(table.flag("cells", false)),
      index_(folder_ / "solution.pvd") {}

void Output::begin(const CaseFile& case_file) {
  const Communicator& ranks = simulation_->space().communicator();
  ranks.together([&] {
    if (!ranks.is_root()) return;
    create_folder(folder_);
    write_file(folder_ / "resolved.toml", case_file.resolved());
    // An earlier run's results must not pass for this one's.
    for (const char* name : {"summary.json", "cells.csv", "solution.pvd"}) {
      std::filesystem::remove(folder_ / name);
    }
  });
  write_snapshot();
}

double Output::next_snapshot_time() const {
  constexpr double round_off = 1e-9;
  const double end = simulation_->end_time();
  if (every_ == 0) return end;
  const double next = (std::floor(simulation_->time() / every_ + round_off) + 1) * every_;
  return next < end - round_off * every_ ? next : end;
}

void Output::write_snapshot() {
  const Solution& solution = simulation_->solution();
  if (!vtk_ || std::exchange(snapshot_step_, solution.steps) == solution.steps) return;
  const Communicator& ranks = simulation_->space().communicator();
  const std::string stem = fmt::format("solution_{:04}", snapshots_);
  const auto piece_name = [&](int rank) { return fmt::format("{}_{}.vtu", stem, rank); };

  const VtkPiece piece = sample_solution(simulation_->space(), solution.u,
                                         simulation_->limiting().factors(), solution.time);
  ranks.together([&] { write_vtu(folder_ / piece_name(ranks.rank()), piece); });
  ranks.together([&] {
    if (!ranks.is_root()) return;
    std::vector<std::filesystem::path> pieces(ranks.size());
    for (int rank = 0; rank < ranks.size(); ++rank) pieces[rank] = piece_name(rank);
    write_pvtu(folder_ / (stem + ".pvtu"), piece, pieces);
    index_.add(solution.time, stem + ".pvtu");
  });
  ++snapshots_;
}

void Output::write_results() {
  write_snapshot();
  if (cells_)
    write_cell_table(folder_ / "cells.csv", simulation_->space(), simulation_->solution().u);
  write_summary(folder_ / "summary.json", *simulation_);
}

std::filesystem::path Output::main_file() const {
  return folder_ / (vtk_ ? "solution.pvd" : "summary.json");
}

}  // namespace machstem
