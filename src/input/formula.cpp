#include "input/formula.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <deque>
#include <utility>

#include "input/definitions.hpp"
#include "input/formula_parser.hpp"

namespace machstem {

struct FormulaSet::Compiled {
  struct Step {
    FormulaParser parser;
    double* result;
    /// The variables that it reads, and their bits when it last ran.
    std::vector<std::pair<const double*, std::uint64_t>> inputs;

    /// States that follow a switch such as `behind` change at few points, so most runs are saved.
    void update() {
      bool changed = false;
      for (auto& [input, seen] : inputs) {
        const auto now = std::bit_cast<std::uint64_t>(*input);
        changed = std::exchange(seen, now) != now || changed;
      }
      if (changed) *result = parser.evaluate();
    }
  };

  std::vector<Formula> formulas;
  double x = 0, y = 0, t = 0, h = 0;
  std::deque<double> slots;  ///< A deque, as the byte code holds their addresses.
  std::vector<Step> steps;   ///< Each after the steps whose results it reads.
  std::vector<const double*> results;
  std::set<std::string> variables;

  /// Where the value will be. A constant costs no step, nor does another name for a variable.
  double* add(const Analysis& analysis, const Bindings& bindings) {
    const auto alias = bindings.variables.find(analysis.expression.text);
    if (alias != bindings.variables.end()) return alias->second;
    double* slot = &slots.emplace_back(analysis.constant.value_or(0));
    if (analysis.constant) return slot;
    Step& step = steps.emplace_back(Step{FormulaParser(analysis.expression, bindings), slot, {}});
    for (const auto& [name, place] : bindings.variables) {
      if (analysis.expression.names.contains(name)) {
        step.inputs.emplace_back(place, std::bit_cast<std::uint64_t>(*place));
      }
    }
    *slot = step.parser.evaluate();
    return slot;
  }

  void run(Point at, double time, double size) {
    x = at.x;
    y = at.y;
    t = time;
    h = size;
    for (Step& step : steps) step.update();
  }

  double checked(std::size_t index) const {
    const double value = *results[index];
    if (std::isfinite(value)) return value;
    reject_formula(
        formulas[index],
        fmt::format("the value is {} at x = {:g}, y = {:g}, t = {:g}{}.", non_finite_name(value), x,
                    y, t, variables.contains("h") ? fmt::format(", h = {:g}", h) : ""));
  }
};

FormulaSet::FormulaSet(std::vector<Formula> formulas) : compiled_(std::make_unique<Compiled>()) {
  Compiled& set = *compiled_;
  set.formulas = std::move(formulas);
  const Definitions none;
  const Bindings coordinates{{}, {{"x", &set.x}, {"y", &set.y}, {"t", &set.t}, {"h", &set.h}}};
  std::map<const Definitions*, Bindings> scopes;
  for (const Formula& formula : set.formulas) {
    const Definitions& definitions = formula.definitions ? *formula.definitions : none;
    Bindings& bindings = scopes.try_emplace(&definitions, coordinates).first->second;
    const Analysis analysis = definitions.analyse(formula);
    for (const std::string& name : analysis.needs) {
      const Analysis& needed = definitions.at(name);
      if (needed.constant) {
        bindings.constants[name] = *needed.constant;
      } else if (!bindings.variables.contains(name)) {
        bindings.variables.emplace(name, set.add(needed, bindings));
      }
    }
    set.results.push_back(set.add(analysis, bindings));
    for (const auto& variable : analysis.variables) set.variables.insert(variable.first);
  }
}

FormulaSet::FormulaSet(FormulaSet&&) noexcept = default;
FormulaSet& FormulaSet::operator=(FormulaSet&&) noexcept = default;
FormulaSet::~FormulaSet() = default;

int FormulaSet::size() const { return static_cast<int>(compiled_->formulas.size()); }
const Formula& FormulaSet::formula(int index) const { return compiled_->formulas.at(index); }
bool FormulaSet::depends_on_time() const { return compiled_->variables.contains("t"); }
bool FormulaSet::depends_on_space() const {
  return compiled_->variables.contains("x") || compiled_->variables.contains("y");
}

void FormulaSet::evaluate_unchecked(Point at, double time, std::span<double> values,
                                    double h) const {
  compiled_->run(at, time, h);
  for (std::size_t i = 0; i < compiled_->results.size(); ++i) values[i] = *compiled_->results[i];
}

void FormulaSet::evaluate(Point at, double time, std::span<double> values, double h) const {
  compiled_->run(at, time, h);
  for (std::size_t i = 0; i < compiled_->results.size(); ++i) values[i] = compiled_->checked(i);
}

double FormulaSet::value(Point at, double time, double h) const {
  compiled_->run(at, time, h);
  return compiled_->checked(0);
}

}  // namespace machstem
