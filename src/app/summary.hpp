#pragma once

#include <filesystem>

#include "app/measurements.hpp"
#include "app/simulation.hpp"

namespace machstem {

/// Writes summary.json. Collective.
void write_summary(const std::filesystem::path& path, const Simulation& simulation,
                   const std::string& status, const Measurements::Walls& walls);

}  // namespace machstem
