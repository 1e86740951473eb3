#pragma once

#include <functional>
#include <memory>

#include "input/registry.hpp"
#include "physics/model.hpp"

namespace machstem {

/// An equation with its fluxes and boundary types. EquationKit builds one.
struct EquationEntry {
  /// From the `[equation]` table.
  std::function<std::unique_ptr<Model>(const Section&)> make_model;
  Registry<std::function<std::unique_ptr<NumericalFlux>(const Model&)>> fluxes;
  std::string default_flux_name;
  /// From a `[[boundary]]` table and `[initial]`.
  Registry<std::function<std::unique_ptr<BoundaryCondition>(const Model&, const Section&,
                                                            const Section&)>>
      boundaries;
};

/// The built-in equations, to which a program may add its own.
Registry<EquationEntry>& equations();

}  // namespace machstem
