#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/vec2.hpp"

namespace machstem {

class Definitions;

/// A formula as the case file gives it, its syntax and names already checked.
struct Formula {
  std::string text;
  std::string origin;  ///< For messages: `case.toml:12: initial.rho`.
  std::shared_ptr<const Definitions> definitions;
};

/// Several formulas compiled once and evaluated together, so that they share `[define]` values.
/// One set serves one thread at a time.
class FormulaSet {
 public:
  explicit FormulaSet(std::vector<Formula> formulas = {});
  FormulaSet(FormulaSet&&) noexcept;
  FormulaSet& operator=(FormulaSet&&) noexcept;
  ~FormulaSet();

  int size() const;
  const Formula& formula(int index) const;
  bool depends_on_time() const;
  bool depends_on_space() const;

  /// Fills `values`, one for each formula. Never throws or allocates; a value may be NaN.
  void evaluate_unchecked(Point at, double time, std::span<double> values, double h = 0) const;

  /// The same, but a value that is not finite is an InputError naming the formula and the place.
  void evaluate(Point at, double time, std::span<double> values, double h = 0) const;

  /// The checked value of the first formula.
  double value(Point at, double time, double h = 0) const;

 private:
  struct Compiled;
  std::unique_ptr<Compiled> compiled_;
};

}  // namespace machstem
