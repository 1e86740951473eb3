#pragma once

#include <array>

#include "core/pack.hpp"
#include "core/vec2.hpp"

namespace machstem {

/// The number of polynomials of total degree up to `degree`; none for -1.
constexpr int mode_count(int degree) { return (degree + 1) * (degree + 2) / 2; }

/// The mode of the derivative taken `a` times in the first direction and `b` times in the second.
/// Modes run by order: 1, x, y, xx, xy, yy, xxx, ...
constexpr int mode_index(int a, int b) { return mode_count(a + b - 1) + b; }

/// Calls `visit(a, b)` for each mode, unrolled.
template <int Degree, class Visit>
[[gnu::flatten]] MACHSTEM_INLINE void for_each_mode(Visit visit) {
  MACHSTEM_UNROLL
  for (int a = 0; a <= Degree; ++a) {
    MACHSTEM_UNROLL
    for (int b = 0; b <= Degree; ++b) {
      if (a + b <= Degree) visit(a, b);
    }
  }
}

/// The monomials x^a y^b / (a! b!) by mode.
template <int Degree, class T>
MACHSTEM_INLINE std::array<T, mode_count(Degree)> taylor_monomials(const Vec2<T>& at) {
  std::array<T, mode_count(Degree)> m;
  m[0] = 1.0;
  MACHSTEM_UNROLL
  for (int order = 1; order <= Degree; ++order) {
    MACHSTEM_UNROLL
    for (int b = 0; b < order; ++b) {
      m[mode_index(order - b, b)] = m[mode_index(order - b - 1, b)] * (at.x * (1.0 / (order - b)));
    }
    m[mode_index(0, order)] = m[mode_index(0, order - 1)] * (at.y * (1.0 / order));
  }
  return m;
}

/// Turns derivatives along one pair of axes into derivatives along another. The columns of
/// `directions` are the new axes in the old coordinates. Orders do not mix.
template <int Degree, class T>
class DerivativeMap {
 public:
  MACHSTEM_INLINE explicit DerivativeMap(const Mat2<T>& directions) {
    weights_[0][0] = 1.0;
    MACHSTEM_UNROLL
    for (int order = 1; order <= Degree; ++order) {
      MACHSTEM_UNROLL
      for (int b = 0; b <= order; ++b) {
        // One more derivative of a mode of the order below.
        const Vec2<T>& along = b < order ? directions.first : directions.second;
        const auto& lower = weights_[mode_count(order - 2) + (b < order ? b : b - 1)];
        auto& row = weights_[mode_index(order - b, b)];
        row[0] = along.x * lower[0];
        MACHSTEM_UNROLL
        for (int j = 1; j < order; ++j) row[j] = along.x * lower[j] + along.y * lower[j - 1];
        row[order] = along.y * lower[order - 1];
      }
    }
  }

  /// The new derivatives of one variable, whose old ones are `stride` apart.
  MACHSTEM_INLINE std::array<T, mode_count(Degree)> operator()(const T* old, int stride) const {
    std::array<T, mode_count(Degree)> result;
    result[0] = old[0];
    MACHSTEM_UNROLL
    for (int order = 1; order <= Degree; ++order) {
      const int first = mode_count(order - 1);
      MACHSTEM_UNROLL
      for (int k = first; k <= first + order; ++k) {
        result[k] = weights_[k][0] * old[first * stride];
        MACHSTEM_UNROLL
        for (int j = 1; j <= order; ++j) result[k] += weights_[k][j] * old[(first + j) * stride];
      }
    }
    return result;
  }

 private:
  std::array<std::array<T, Degree + 1>, mode_count(Degree)> weights_;
};

}  // namespace machstem
