#include <fmt/format.h>

#include "app/commands.hpp"
#include "app/output.hpp"
#include "app/progress.hpp"

namespace machstem {

ExitStatus run_case(const CaseOptions& options, const Communicator& ranks) {
  const CaseFile case_file = options.load(ranks);
  Simulation simulation(case_file, ranks);
  Output output(simulation, case_file.root().section("output"), options.output_folder());
  reject_unknown_keys(case_file, ranks, options.quiet);

  Progress progress(simulation, options.quiet);
  progress.say(size_of_run(simulation));
  output.begin(case_file);
  while (!simulation.finished()) {
    const double snapshot_time = output.next_snapshot_time();
    progress.update(simulation.step(snapshot_time));
    if (simulation.time() == snapshot_time) output.write_snapshot();
  }
  output.write_results();
  progress.conclude();
  progress.say(fmt::format("Results: {}", output.main_file().string()));
  return ExitStatus::done;
}

}  // namespace machstem
