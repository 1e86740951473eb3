#pragma once

#include <array>
#include <cstdint>

namespace machstem {

/// A sum of doubles without rounding, so that the order of the terms, and with it the partition,
/// does not matter. It is a fixed-point number wide enough for every double (Kulisch's
/// accumulator).
class ExactSum {
 public:
  /// Digits in base 2^32, lowest first, and then the number of terms that were not finite.
  /// Adding two sums' words one by one gives the words of their sum.
  using Words = std::array<std::int64_t, 69>;

  ExactSum() = default;
  explicit ExactSum(const Words& words) : words_(words) {}

  void add(double term);
  double value() const;
  Words words() const;

 private:
  Words words_{};
  int terms_since_carry_ = 0;
};

}  // namespace machstem
