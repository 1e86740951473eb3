#pragma once

#include <filesystem>

#include "app/simulation.hpp"

namespace machstem {

/// Writes summary.json. Collective.
void write_summary(const std::filesystem::path& path, const Simulation& simulation);

}  // namespace machstem
