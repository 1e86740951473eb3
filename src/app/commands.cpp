#include "app/commands.hpp"

#include <fmt/format.h>

#include <optional>

#include "app/interruptions.hpp"
#include "app/output.hpp"
#include "app/progress.hpp"
#include "parallel/mesh_report.hpp"

namespace machstem {
namespace {

template <class T>
void print_choices(std::string_view title, const Registry<T>& registry, int indent = 0) {
  fmt::print("{:{}}{}\n", "", indent, title);
  for (const auto& entry : registry.entries()) {
    fmt::print("{:{}}  {:{}} {}\n", "", indent, entry.name, 22 - indent, entry.description);
  }
}

}  // namespace

CaseFile CaseOptions::load(const Communicator& ranks) const {
  std::optional<CaseFile> loaded;
  ranks.together([&] { loaded = CaseFile::load(file, overrides); });
  return *loaded;
}

void read_run_keys(Simulation& simulation, const CaseFile& case_file) {
  const Output output(simulation, case_file, {});
  const Interruptions interruptions(case_file.root());
}

void reject_unknown_keys(const CaseFile& case_file, const Communicator& ranks, bool quiet) {
  ranks.together([&] {
    if (!ranks.is_root()) return;
    for (const std::string& note : case_file.reject_unknown_keys()) {
      if (!quiet) fmt::print(stderr, "machstem: note: {}\n", note);
    }
  });
}

void check_case(const CaseOptions& options, const Communicator& ranks) {
  const CaseFile case_file = options.load(ranks);
  Simulation simulation(case_file, ranks);
  if (options.set_up) options.set_up(simulation, case_file.root());
  read_run_keys(simulation, case_file);
  reject_unknown_keys(case_file, ranks, options.quiet);
  if (ranks.is_root()) fmt::print("{}\n# {}\n", case_file.resolved(), size_of_run(simulation));
}

void describe_mesh(const std::filesystem::path& file, int parts, bool json,
                   const Communicator& ranks) {
  ranks.together([&] {
    if (!ranks.is_root()) return;
    const MeshReport report = report_mesh_file(file, parts);
    fmt::print("{}", json ? report.json : report.text);
  });
}

void list_choices(const Communicator& ranks) {
  if (!ranks.is_root()) return;
  print_choices("Equations (equation.name)", equations());
  for (const auto& [name, description, equation] : equations().entries()) {
    fmt::print("\nFor {}\n", name);
    print_choices(fmt::format("Fluxes (scheme.flux; default {})", equation.default_flux_name),
                  equation.fluxes, 2);
    print_choices("Boundaries (boundary.type)", equation.boundaries, 2);
  }
  print_choices("\nLimiters (limiter.name)", limiters());
  print_choices("\nTime schemes (time.scheme)", integrators());
}

}  // namespace machstem
