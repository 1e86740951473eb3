#pragma once

#include <set>
#include <string>
#include <vector>

#include "input/formula.hpp"

namespace machstem {

/// A formula in muParser's spelling, free of what muParser would silently misread.
struct Expression {
  Formula source;
  std::string text;
  std::set<std::string> names;  ///< The variables and `[define]` names in it.
};

Expression translated(const Formula& formula, const std::vector<std::string>& defined_names);

/// Throws unless `name` can be given a meaning in `[define]`.
void check_definable(const std::string& name, const std::string& origin);

[[noreturn]] void reject_formula(const Formula& formula, const std::string& cause);

}  // namespace machstem
