#include "input/formula_parser.hpp"

#include <fmt/core.h>
#include <muParser.h>

#include <cmath>
#include <numbers>

namespace machstem {
namespace {

/// The least (sign -1) or greatest (+1) argument. Unlike muParser's own, it hides no NaN.
template <int sign>
double extreme(const double* values, int count) {
  double result = values[0];
  for (int i = 1; i < count; ++i) {
    if (sign * values[i] > sign * result || std::isnan(values[i])) result = values[i];
  }
  return result;
}

/// Adds to the trigonometric and hyperbolic functions, exp, ln, log2, log10, sqrt, abs and sign.
void define_functions(mu::Parser& parser) {
  parser.DefineFun("min", extreme<-1>);
  parser.DefineFun("max", extreme<1>);
  parser.DefineFun(
      "log", +[](double a) { return std::log(a); });
  parser.DefineFun(
      "floor", +[](double a) { return std::floor(a); });
  parser.DefineFun(
      "ceil", +[](double a) { return std::ceil(a); });
  parser.DefineFun(
      "round", +[](double a) { return std::round(a); });
  parser.DefineFun(
      "cbrt", +[](double a) { return std::cbrt(a); });
  parser.DefineFun(
      "erf", +[](double a) { return std::erf(a); });
  parser.DefineFun(
      "erfc", +[](double a) { return std::erfc(a); });
  parser.DefineFun(
      "asinh", +[](double a) { return std::asinh(a); });
  parser.DefineFun(
      "not", +[](double a) { return a == 0 ? 1.0 : 0.0; });
  parser.DefineFun(
      "pow", +[](double a, double b) { return std::pow(a, b); });
  parser.DefineFun(
      "hypot", +[](double a, double b) { return std::hypot(a, b); });
  // With the sign of b, so that mod(x - t, 1) wraps a periodic coordinate.
  parser.DefineFun(
      "mod", +[](double a, double b) { return a - b * std::floor(a / b); });
}

std::string cause_of(const mu::ParserError& error) {
  switch (error.GetCode()) {
    case mu::ecUNEXPECTED_EOF:
      return "the formula ends too early.";
    case mu::ecTOO_MANY_PARAMS:
      return fmt::format("too many arguments for {}.", error.GetToken());
    case mu::ecTOO_FEW_PARAMS:
      return fmt::format("too few arguments for {}.", error.GetToken());
    case mu::ecMISSING_ELSE_CLAUSE:
    case mu::ecMISPLACED_COLON:
      return "a choice is written condition ? a : b.";
    default:
      return error.GetToken().empty() ? error.GetMsg()
                                      : fmt::format("unexpected \"{}\".", error.GetToken());
  }
}

}  // namespace

FormulaParser::FormulaParser(const Expression& expression, const Bindings& bindings)
    : parser_(std::make_unique<mu::Parser>()) {
  try {
    define_functions(*parser_);
    parser_->ClearConst();
    parser_->DefineConst("pi", std::numbers::pi);
    for (const std::string& name : expression.names) {
      if (bindings.constants.contains(name)) {
        parser_->DefineConst(name, bindings.constants.at(name));
      } else {
        parser_->DefineVar(name, bindings.variables.at(name));
      }
    }
    // Folding && and || would truncate their operands to integers.
    parser_->EnableOptimizer(expression.text.find_first_of("&|") == std::string::npos);
    parser_->SetExpr(expression.text);
    parser_->Eval();  // The first call compiles.
  } catch (const mu::ParserError& error) {
    reject_formula(expression.source, cause_of(error));
  }
}

FormulaParser::FormulaParser(FormulaParser&&) noexcept = default;
FormulaParser::~FormulaParser() = default;

double FormulaParser::evaluate() const { return parser_->Eval(); }

const std::vector<std::string>& function_names() {
  static const std::vector<std::string> names = [] {
    mu::Parser parser;
    define_functions(parser);
    std::vector<std::string> all;
    for (const auto& function : parser.GetFunDef()) all.push_back(function.first);
    return all;
  }();
  return names;
}

}  // namespace machstem
