#include "core/exact_sum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace machstem {
namespace {

constexpr int digit_bits = 32;
constexpr std::int64_t digit_mask = (std::int64_t{1} << digit_bits) - 1;
constexpr int digit_count = std::tuple_size_v<ExactSum::Words> - 1;
constexpr int lowest_exponent = -1074;

/// Leaves every digit but the highest, which bears the sign, in [0, 2^32).
void carry(ExactSum::Words& words) {
  for (int i = 0; i + 1 < digit_count; ++i) {
    words[i + 1] += words[i] >> digit_bits;
    words[i] &= digit_mask;
  }
}

}  // namespace

void ExactSum::add(double term) {
  if (!std::isfinite(term)) {
    ++words_.back();
    return;
  }
  const auto bits = std::bit_cast<std::int64_t>(term);
  const int exponent = static_cast<int>((bits >> 52) & 0x7ff);
  const std::int64_t implied_one = std::int64_t{1} << 52;
  const std::int64_t mantissa = (bits & (implied_one - 1)) | (exponent > 0 ? implied_one : 0);
  const int position = std::max(exponent - 1, 0);
  const int digit = position / digit_bits;
  const int shift = position % digit_bits;
  const std::int64_t low = (mantissa & digit_mask) << shift;
  const std::int64_t high = ((mantissa >> digit_bits) << shift) + (low >> digit_bits);
  const std::int64_t sign = bits < 0 ? -1 : 1;
  words_[digit] += sign * (low & digit_mask);
  words_[digit + 1] += sign * (high & digit_mask);
  words_[digit + 2] += sign * (high >> digit_bits);
  if (++terms_since_carry_ == 1 << 29) *this = ExactSum(words());
}

ExactSum::Words ExactSum::words() const {
  Words words = words_;
  carry(words);
  return words;
}

double ExactSum::value() const {
  Words digits = words();
  if (digits.back() != 0) return std::numeric_limits<double>::quiet_NaN();
  const bool negative = digits[digit_count - 1] < 0;
  if (negative) {
    for (std::int64_t& digit : digits) digit = -digit;
    carry(digits);
  }
  double size = 0;
  for (int i = 0; i < digit_count; ++i) {
    size += std::ldexp(static_cast<double>(digits[i]), i * digit_bits + lowest_exponent);
  }
  return negative ? -size : size;
}

}  // namespace machstem
