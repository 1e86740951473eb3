#include "input/formula_syntax.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "input/formula_parser.hpp"
#include "input/suggestion.hpp"

namespace machstem {
namespace {

using Names = std::vector<std::string>;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_name_part(char c) { return is_letter(c) || is_digit(c); }
bool is_among(std::string_view name, const Names& names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

Names built_in_names() { return {"x", "y", "t", "h", "pi"}; }

std::size_t token_length(std::string_view text) {
  const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  std::size_t n = 1;
  if (is_letter(text[0])) {
    while (is_name_part(at(n))) ++n;
  } else if (is_digit(text[0]) || text[0] == '.') {
    while (is_digit(at(n)) || at(n) == '.') ++n;
    const std::size_t digit = at(n + 1) == '+' || at(n + 1) == '-' ? n + 2 : n + 1;
    if ((at(n) == 'e' || at(n) == 'E') && is_digit(at(digit))) {
      for (n = digit; is_digit(at(n));) ++n;
    }
  } else if (is_among(text.substr(0, 2), {"**", "<=", ">=", "==", "!=", "&&", "||"})) {
    n = 2;
  } else {
    while ((at(n) & 0xC0) == 0x80) ++n;  // The rest of a UTF-8 character.
  }
  return n;
}

Names tokens_of(std::string_view text) {
  constexpr std::array<std::array<std::string_view, 2>, 5> synonyms{
      {{"**", "^"}, {"and", "&&"}, {"or", "||"}, {"−", "-"}, {"π", "pi"}}};
  Names tokens;
  while (!text.empty()) {
    std::string_view token = text.substr(0, token_length(text));
    text.remove_prefix(token.size());
    for (const auto& [written, meant] : synonyms) {
      if (same_name(token, written)) token = meant;
    }
    if (!is_among(token, {" ", "\t", "\n", "\r", "\u00A0"})) tokens.emplace_back(token);
  }
  return tokens;
}

/// Letter case is free, but for single letters: T is seldom meant as the time, nor R as r.
std::string known_spelling(const std::string& name, const Names& known, const Formula& formula,
                           std::string_view kind) {
  if (is_among(name, known)) return name;
  Names matches;
  if (name.size() > 1 || name == "X" || name == "Y") {
    for (const std::string& candidate : known) {
      if (same_name(name, candidate)) matches.push_back(candidate);
    }
  }
  if (matches.size() == 1) return matches[0];
  reject_formula(formula,
                 fmt::format("unknown {} \"{}\". {}", kind, name, suggestion(name, known)));
}

/// Refuses `1,4`, `x=1` and `0<x<1`, to which muParser gives values that nobody means.
void check_operators(const Names& tokens, const Formula& formula) {
  struct Bracket {
    bool is_call = false;
    bool has_comparison = false;
  };
  std::vector<Bracket> open(1);
  char previous = '(';
  for (const std::string& token : tokens) {
    if (is_name_part(token[0]) || token[0] == '.' || token == "(") {
      if (token == "(") open.push_back({.is_call = is_letter(previous)});
      if (previous == ')' || is_digit(previous) || previous == '.' ||
          (is_letter(previous) && token != "(")) {
        reject_formula(formula, fmt::format("an operator such as * must precede \"{}\".", token));
      }
    } else if (token == ")") {
      open.pop_back();
      if (open.empty()) reject_formula(formula, "a \")\" closes nothing.");
    } else if (token == "," && !open.back().is_call) {
      reject_formula(formula, "a comma only separates arguments. Write decimals with a point.");
    } else if (token == "=") {
      reject_formula(formula, "\"=\" is not an operator. Compare with ==, <= or >=.");
    } else if (is_among(token, {"<", ">", "<=", ">=", "==", "!="})) {
      if (open.back().has_comparison) {
        reject_formula(formula, "comparisons do not chain. Write a < x && x < b.");
      }
      open.back().has_comparison = true;
    } else if (is_among(token, {",", "&&", "||", "?", ":"})) {
      open.back().has_comparison = false;
    } else if (!is_among(token, {"+", "-", "*", "/", "^"})) {
      reject_formula(formula,
                     fmt::format("unexpected \"{}\". The operators are + - * / ^ < <= > >= "
                                 "== != && || ?: and there are mod(a, b) and not(a).",
                                 token));
    }
    previous = token[0];
  }
  if (open.size() > 1) reject_formula(formula, "a \"(\" is never closed.");
}

}  // namespace

Expression translated(const Formula& formula, const Names& defined_names) {
  Names tokens = tokens_of(formula.text);
  if (tokens.empty()) reject_formula(formula, "the formula is empty.");
  check_operators(tokens, formula);

  Names values = built_in_names();
  values.insert(values.end(), defined_names.begin(), defined_names.end());
  Expression expression{formula, "", {}};
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    std::string& token = tokens[i];
    if (!is_letter(token[0])) continue;
    if (i + 1 < tokens.size() && tokens[i + 1] == "(") {
      if (is_among(token, values)) {
        reject_formula(formula, fmt::format("{0} is not a function. Write {0}*(...).", token));
      }
      token = known_spelling(token, function_names(), formula, "function");
    } else {
      if (is_among(token, function_names())) {
        reject_formula(formula, fmt::format("the function {} needs brackets.", token));
      }
      token = known_spelling(token, values, formula, "name");
      if (token != "pi") expression.names.insert(token);
    }
  }
  expression.text = joined(tokens, "");
  return expression;
}

void check_definable(const std::string& name, const std::string& origin) {
  if (name.empty() || !is_letter(name[0]) || !std::all_of(name.begin(), name.end(), is_name_part)) {
    throw InputError("{}: a name has letters, digits and _, and starts with no digit.", origin);
  }
  if (is_among(name, built_in_names()) || is_among(name, function_names()) ||
      tokens_of(name)[0] != name) {
    throw InputError("{}: \"{}\" is reserved in formulas. Choose another name.", origin, name);
  }
}

void reject_formula(const Formula& formula, const std::string& cause) {
  throw InputError("{}: in \"{}\": {}", formula.origin, formula.text, cause);
}

}  // namespace machstem
