#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "input/formula_syntax.hpp"

namespace mu {
class Parser;
}

namespace machstem {

/// What the names in an expression stand for. Constants are folded into the byte code.
struct Bindings {
  std::map<std::string, double> constants;
  std::map<std::string, double*> variables;
};

/// One expression as muParser's byte code. Any fault in it is thrown by the constructor.
class FormulaParser {
 public:
  FormulaParser(const Expression& expression, const Bindings& bindings);
  FormulaParser(FormulaParser&&) noexcept;
  ~FormulaParser();

  double evaluate() const;

 private:
  std::unique_ptr<mu::Parser> parser_;
};

const std::vector<std::string>& function_names();

}  // namespace machstem
