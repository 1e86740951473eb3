#include "basis/affine_operators.hpp"

namespace machstem {
namespace {

/// On a parallelogram all points lie on lines along the axes, so a polynomial is first cut down
/// to each line and then evaluated there: sum factorisation. Lines and points come in pairs, on
/// either side of the centre, which share the even and the odd part of each sum.
template <int Degree, int Width>
class ParallelogramOperators final : public AffineOperators {
  static constexpr int n = Degree + 1;
  static constexpr int pairs = n / 2;
  static constexpr bool has_middle = n % 2 == 1;
  static constexpr int mode_total = mode_count(Degree);
  /// Coefficients of plain monomials, or moments against them: in the cell, and on a line.
  using Modes = std::array<Pack, mode_total>;
  using Line = std::array<Pack, n>;

 public:
  explicit ParallelogramOperators(int variables)
      : AffineOperators(CellKind::parallelogram, Degree, variables) {
    const Cell cell = reference_cell(Shape::quad);
    const CellBasis basis(cell, {}, Degree);
    means_ = basis.monomial_means();
    factorials_ = taylor_monomials<Degree>(Point{1, 1});
    const LineRule& rule = gauss_rule(n);
    for (int i = 0; i < n; ++i) {
      for (int a = 0; a < n; ++a) {
        powers_[i][a] = std::pow(2 * rule[i].at - 1, a);
        weights_[i][a] = rule[i].weight / rule[0].weight * powers_[i][a] / powers_[0][a];
      }
    }

    // The first node's weights are 1, and so is that of the top and bottom edges, which saves a
    // multiplication in each sum. The constants further on make up for it.
    const auto left_out = [&](int a) { return rule[0].weight * powers_[0][a]; };
    Matrix to_basis(mode_total, mode_total);
    for_each_mode<Degree>([&](int a, int b) {
      const int k = mode_index(a, b);
      const double unit = -left_out(a);
      side_weights_[k] = -left_out(b) / unit;
      volume_weights_[0][k] = a > 0 ? a * left_out(a - 1) * left_out(b) / unit : 0;
      volume_weights_[1][k] = b > 0 ? b * left_out(a) * left_out(b - 1) / unit : 0;
      to_basis(k, 0) = means_[k] * left_out(0);
      to_basis(k, k) = factorials_[k] * unit;
    });
    const Matrix solve = basis.inverse_mass() * to_basis;
    for (int k = 0; k < mode_total; ++k) {
      for (int j = 0; j < mode_total; ++j) solve_[k][j] = solve(k, j);
    }
  }

  void evaluate(const Pack* geometry, PointRange range, const Pack* modes,
                Pack* values) const override {
    const bool all = range == points().all();
    const bool volume = all || range == points().volume();
    const bool edges = all || range == points().edges();
    if (volume) evaluate_volume(modes, values);
    if (edges) evaluate_edges(modes, values + (all ? n * n * width() : 0));
    if (all) {
      AffineOperators::evaluate(geometry, points().corners(), modes,
                                values + n * (n + 4) * width());
    }
    if (!volume && !edges) AffineOperators::evaluate(geometry, range, modes, values);
  }

  void weak_divergence(const Pack* /*geometry*/, const Pack* fluxes, Pack* modes) const override {
    const int stride = width();
    for (int v = 0; v < stride; ++v) {
      Modes moments = edge_moments(fluxes + 2 * n * n * stride + v, stride);
      add_volume_moments<0>(fluxes + v, stride, moments);
      add_volume_moments<1>(fluxes + n * n * stride + v, stride, moments);
      // Only modes of the same parities are coupled.
      for_each_mode<Degree>([&](int a, int b) {
        const int k = mode_index(a, b);
        Pack sum = solve_[k][k] * moments[k];
        for_each_mode<Degree>([&](int c, int d) {
          if (k == 0 || mode_index(c, d) == k || (a + c) % 2 != 0 || (b + d) % 2 != 0) return;
          sum += solve_[k][mode_index(c, d)] * moments[mode_index(c, d)];
        });
        modes[k * stride + v] = sum;
      });
    }
  }

 private:
  int width() const { return Width > 0 ? Width : variables(); }

  /// The mode with the power `along` in the direction `Axis`, and `across` in the other.
  template <int Axis>
  static constexpr int mode(int along, int across) {
    return Axis == 0 ? mode_index(along, across) : mode_index(across, along);
  }

  MACHSTEM_INLINE Modes plain_coefficients(const Pack* modes, int stride) const {
    Modes plain;
    for_each_mode<Degree>([&](int a, int b) {
      const int k = mode_index(a, b);
      plain[k] = a < 2 && b < 2 ? copy_of(modes[k * stride]) : factorials_[k] * modes[k * stride];
      if (k > 0 && a % 2 == 0 && b % 2 == 0) plain[0] -= means_[k] * modes[k * stride];
    });
    return plain;
  }

  /// A polynomial's values at x and at -x, given `term(k)`, its k-th coefficient, and `power(k)`.
  template <class Term, class Power>
  [[gnu::flatten]] MACHSTEM_INLINE static void evaluate_pair(int degree, Term term, Power power,
                                                             Pack& at, Pack& opposite) {
    Pack even = copy_of(term(0));
    Pack odd = degree > 0 ? term(1) : Pack(0.0);
    MACHSTEM_UNROLL
    for (int k = 2; k <= Degree; ++k) {
      if (k <= degree) (k % 2 == 0 ? even : odd) += power(k - k % 2) * term(k);
    }
    at = degree > 0 ? even + power(1) * odd : even;
    opposite = degree > 0 ? even - power(1) * odd : even;
  }

  /// The polynomial on two lines along `Axis`, at a distance with these powers from the centre.
  template <int Axis, class Power>
  MACHSTEM_INLINE static std::array<Line, 2> cut_lines(const Modes& plain, Power power) {
    std::array<Line, 2> lines;
    MACHSTEM_UNROLL
    for (int a = 0; a <= Degree; ++a) {
      evaluate_pair(
          Degree - a, [&](int b) { return plain[mode<Axis>(a, b)]; }, power, lines[0][a],
          lines[1][a]);
    }
    return lines;
  }

  MACHSTEM_INLINE void evaluate_line(const Line& line, Pack* values, int stride) const {
    MACHSTEM_UNROLL
    for (int i = 0; i < pairs; ++i) {
      evaluate_pair(
          Degree, [&](int a) { return line[a]; }, [&](int a) { return powers_[i][a]; },
          values[i * stride], values[(Degree - i) * stride]);
    }
    if (has_middle) values[pairs * stride] = copy_of(line[0]);
  }

  [[gnu::flatten]] void evaluate_volume(const Pack* __restrict modes,
                                        Pack* __restrict values) const {
    const int stride = width();
    for (int v = 0; v < stride; ++v) {
      Modes plain = plain_coefficients(modes + v, stride);
      const auto row = [&](int j) { return values + j * n * stride + v; };
      MACHSTEM_UNROLL
      for (int j = 0; j < pairs; ++j) {
        auto lines = cut_lines<0>(plain, [&](int b) { return powers_[j][b]; });
        evaluate_line(lines[0], row(j), stride);
        evaluate_line(lines[1], row(Degree - j), stride);
      }
      if (!has_middle) continue;
      Line middle;
      MACHSTEM_UNROLL
      for (int a = 0; a <= Degree; ++a) middle[a] = plain[mode_index(a, 0)];
      evaluate_line(middle, row(pairs), stride);
    }
  }

  /// Edges run counter-clockwise, so the last two run against their axes.
  [[gnu::flatten]] void evaluate_edges(const Pack* __restrict modes,
                                       Pack* __restrict values) const {
    const int stride = width();
    const auto one = [](int /*power*/) { return 1.0; };
    for (int v = 0; v < stride; ++v) {
      Modes plain = plain_coefficients(modes + v, stride);
      auto top_and_bottom = cut_lines<0>(plain, one);
      evaluate_line(top_and_bottom[1], values + v, stride);
      evaluate_line(top_and_bottom[0], values + (3 * n - 1) * stride + v, -stride);
      auto right_and_left = cut_lines<1>(plain, one);
      evaluate_line(right_and_left[0], values + n * stride + v, stride);
      evaluate_line(right_and_left[1], values + (4 * n - 1) * stride + v, -stride);
    }
  }

  /// The first `Count` moments of values at a line's Gauss points.
  template <int Count>
  MACHSTEM_INLINE Line line_moments(const Pack* values, int stride) const {
    Line moments;
    MACHSTEM_UNROLL
    for (int i = 0; i < pairs; ++i) {
      Pack at = values[i * stride];
      Pack opposite = values[(Degree - i) * stride];
      MACHSTEM_UNROLL
      for (int a = 0; a < Count; ++a) {
        Pack term = a % 2 == 0 ? at + opposite : at - opposite;
        moments[a] = i > 0 ? moments[a] + weights_[i][a] * term : term;
      }
    }
    if (has_middle) moments[0] += weights_[pairs][0] * values[pairs * stride];
    return moments;
  }

  MACHSTEM_INLINE Modes edge_moments(const Pack* fluxes, int stride) const {
    Line bottom = line_moments<n>(fluxes, stride);
    const Line right = line_moments<n>(fluxes + n * stride, stride);
    const Line top = line_moments<n>(fluxes + (3 * n - 1) * stride, -stride);
    const Line left = line_moments<n>(fluxes + (4 * n - 1) * stride, -stride);
    Modes moments;
    for_each_mode<Degree>([&](int a, int b) {
      const int k = mode_index(a, b);
      moments[k] = (b % 2 == 0 ? top[a] + bottom[a] : top[a] - bottom[a]) +
                   side_weights_[k] * (a % 2 == 0 ? right[b] + left[b] : right[b] - left[b]);
    });
    return moments;
  }

  /// The flux along `Axis` against the monomials' derivatives along it.
  template <int Axis>
  MACHSTEM_INLINE void add_volume_moments(const Pack* fluxes, int stride, Modes& moments) const {
    std::array<Pack, mode_count(Degree - 1)> lower;
    const auto row = [&](int j) { return line_moments<Degree>(fluxes + j * n * stride, stride); };
    MACHSTEM_UNROLL
    for (int j = 0; j < pairs; ++j) {
      Line at = row(j);
      Line opposite = row(Degree - j);
      for_each_mode<Degree - 1>([&](int a, int b) {
        Pack term = b % 2 == 0 ? at[a] + opposite[a] : at[a] - opposite[a];
        lower[mode_index(a, b)] = j > 0 ? lower[mode_index(a, b)] + weights_[j][b] * term : term;
      });
    }
    if constexpr (has_middle) {
      const Line middle = row(pairs);
      MACHSTEM_UNROLL
      for (int a = 0; a < Degree; ++a) lower[mode_index(a, 0)] += weights_[pairs][0] * middle[a];
    }
    for_each_mode<Degree - 1>([&](int along, int across) {
      const int k = mode<Axis>(along + 1, across);
      moments[k] += volume_weights_[Axis][k] * lower[mode<Axis>(along, across)];
    });
  }

  ModeValues means_{};
  /// 1 / (a! b!)
  std::array<double, mode_total> factorials_{};
  /// Each node's powers, and those times its weight, over the same of the first node.
  std::array<std::array<double, n>, n> powers_{};
  std::array<std::array<double, n>, n> weights_{};
  /// By mode, the weights of the left and right edges, and of the flux along each axis.
  std::array<double, mode_total> side_weights_{};
  std::array<std::array<double, mode_total>, 2> volume_weights_{};
  /// From moments to coefficients.
  std::array<std::array<double, mode_total>, mode_total> solve_{};
};

}  // namespace

std::unique_ptr<CellOperators> make_parallelogram_operators(int degree, int variables) {
  return make_for_sizes<ParallelogramOperators>(degree, variables);
}

}  // namespace machstem
