#pragma once

#include <filesystem>

#include "app/simulation.hpp"
#include "io/pvd.hpp"

namespace machstem {

/// A run's result folder, as its `[output]` table asks. Writing is collective.
class Output {
 public:
  /// Writes nothing yet.
  Output(const Simulation& simulation, const Section& table, std::filesystem::path folder);

  /// Makes the folder, with the resolved case and the first snapshot.
  void begin(const CaseFile& case_file);
  /// The next multiple of `output.every`, or the end.
  double next_snapshot_time() const;
  void write_snapshot();
  /// The last snapshot, cells.csv and summary.json.
  void write_results();

  /// What the user opens first.
  std::filesystem::path main_file() const;

 private:
  const Simulation* simulation_;
  std::filesystem::path folder_;
  double every_;
  bool vtk_;
  bool cells_;
  /// Kept on the root only.
  PvdFile index_;
  int snapshots_ = 0;
  std::int64_t snapshot_step_ = -1;
};

}  // namespace machstem
