#include "input/definitions.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "input/formula_parser.hpp"
#include "input/suggestion.hpp"

namespace machstem {

Definitions::Definitions(std::map<std::string, Formula> formulas) : formulas_(std::move(formulas)) {
  for (const auto& [name, formula] : formulas_) {
    check_definable(name, formula.origin);
    names_.push_back(name);
  }
  std::vector<std::string> chain;
  for (const std::string& name : names_) resolve(name, chain);
}

void Definitions::resolve(const std::string& name, std::vector<std::string>& chain) {
  constexpr std::size_t deepest = 500;
  if (analyses_.contains(name) || !formulas_.contains(name)) return;
  const Formula& formula = formulas_.at(name);
  if (const auto first = std::find(chain.begin(), chain.end(), name); first != chain.end()) {
    throw InputError("{}: the definition is circular: {} -> {}.", formula.origin,
                     joined({first, chain.end()}, " -> "), name);
  }
  if (chain.size() == deepest) {
    throw InputError("{}: definitions nest more than {} deep.", formula.origin, deepest);
  }
  chain.push_back(name);
  for (const std::string& used : translated(formula, names_).names) resolve(used, chain);
  chain.pop_back();
  analyses_.emplace(name, analyse(formula));
}

Analysis Definitions::analyse(const Formula& formula) const {
  Analysis analysis{translated(formula, names_), {}, {}, {}};
  const auto need = [&needs = analysis.needs](const std::string& name) {
    if (std::find(needs.begin(), needs.end(), name) == needs.end()) needs.push_back(name);
  };
  Bindings bindings;
  double any_value = 0;
  for (const std::string& name : analysis.expression.names) {
    bindings.variables[name] = &any_value;
    if (!analyses_.contains(name)) {
      analysis.variables[name] = name;
      continue;
    }
    const Analysis& definition = at(name);
    if (definition.constant) bindings.constants[name] = *definition.constant;
    for (const auto& variable : definition.variables) {
      analysis.variables.emplace(variable.first, name);
    }
    for (const std::string& earlier : definition.needs) need(earlier);
    need(name);
  }
  const double value = FormulaParser(analysis.expression, bindings).evaluate();
  if (analysis.variables.empty()) {
    if (!std::isfinite(value)) {
      reject_formula(formula, fmt::format("the value is {}.", non_finite_name(value)));
    }
    analysis.constant = value;
  }
  return analysis;
}

std::string non_finite_name(double value) { return std::isnan(value) ? "NaN" : "infinity"; }

}  // namespace machstem
