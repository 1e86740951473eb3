#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "input/formula_syntax.hpp"

namespace machstem {

/// A formula with its names traced through `[define]`.
struct Analysis {
  Expression expression;
  /// Each of x, y, t and h that it depends on, and the name in it that brings the variable in.
  std::map<std::string, std::string> variables;
  /// The `[define]` names that it needs, each after those that it needs itself.
  std::vector<std::string> needs;
  /// The value, if it depends on no variable.
  std::optional<double> constant;
};

/// The `[define]` table: every formula checked, and none circular.
class Definitions {
 public:
  explicit Definitions(std::map<std::string, Formula> formulas = {});

  /// Throws for bad syntax, an unknown name, or a constant that is not finite.
  Analysis analyse(const Formula& formula) const;
  const Analysis& at(const std::string& name) const { return analyses_.at(name); }

 private:
  void resolve(const std::string& name, std::vector<std::string>& chain);

  std::map<std::string, Formula> formulas_;
  std::vector<std::string> names_;
  std::map<std::string, Analysis> analyses_;
};

/// `NaN` or `infinity`, for messages.
std::string non_finite_name(double value);

}  // namespace machstem
