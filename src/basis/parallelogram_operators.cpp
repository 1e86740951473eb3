#include "basis/cell_operators.hpp"

namespace machstem {
namespace {

/// On a parallelogram all points lie on lines along the axes, so a polynomial is first cut down
/// to each line and then evaluated there: sum factorisation. At degree 3 that takes half
/// the arithmetic of the full matrices, which still serve for all that is not in the residual.
/// `Width` is the number of variables, which saves working out addresses, or 0 for any number.
template <int Degree, int Width>
class ParallelogramOperators final : public CellOperators {
  static constexpr int n = Degree + 1;
  static constexpr int mode_total = mode_count(Degree);
  /// Coefficients of plain monomials, or moments against them: in the cell, and on a line.
  using Modes = std::array<Pack, mode_total>;
  using Line = std::array<Pack, n>;

 public:
  explicit ParallelogramOperators(int variables)
      : CellOperators(CellKind::parallelogram, Degree, variables),
        full_(make_affine_operators(CellKind::parallelogram, Degree, variables)) {
    const Cell cell = reference_cell(Shape::quad);
    const CellBasis basis(cell, {}, Degree);
    means_ = basis.monomial_means();
    factorials_ = taylor_monomials<Degree>(Point{1, 1});
    for (int i = 0; i < n; ++i) {
      nodes_[i] = 2 * gauss_rule(n)[i].at - 1;
      for (int a = 0; a < n; ++a) weights_[i][a] = gauss_rule(n)[i].weight * std::pow(nodes_[i], a);
    }
    Matrix to_basis(mode_total, mode_total);
    for (int k = 0; k < mode_total; ++k) {
      to_basis(k, 0) = -means_[k];
      to_basis(k, k) = factorials_[k];
    }
    solve_ = basis.inverse_mass() * to_basis;
  }

  void evaluate(const Pack* geometry, PointRange range, const Pack* modes,
                Pack* values) const override {
    const auto is = [&](PointRange other) {
      return range.first == other.first && range.count == other.count;
    };
    const bool all = is(points().all());
    const bool volume = all || is(points().volume());
    const bool edges = all || is(points().edges());
    if (!volume && !edges) return full_->evaluate(geometry, range, modes, values);

    const int width = Width > 0 ? Width : variables();
    for (int v = 0; v < width; ++v) {
      const Modes plain = plain_coefficients(modes + v, width);
      if (volume) evaluate_volume(plain, values + v, width);
      if (edges) evaluate_edges(plain, values + (all ? n * n * width : 0) + v, width);
    }
    if (all) full_->evaluate(geometry, points().corners(), modes, values + n * (n + 4) * width);
  }

  void weak_divergence(const Pack* /*geometry*/, const Pack* fluxes, Pack* modes) const override {
    const int width = Width > 0 ? Width : variables();
    for (int v = 0; v < width; ++v) {
      Modes moments = edge_moments(fluxes + 2 * n * n * width + v, width);
      add_volume_moments<0>(fluxes + v, width, moments);
      add_volume_moments<1>(fluxes + n * n * width + v, width, moments);
      // Only modes of the same parities are coupled.
      for_each_mode<Degree>([&](int a, int b) {
        Pack sum(0.0);
        for_each_mode<Degree>([&](int c, int d) {
          if ((a + c) % 2 != 0 || (b + d) % 2 != 0) return;
          sum += solve_.view().data[mode_index(c, d) * mode_total + mode_index(a, b)] *
                 moments[mode_index(c, d)];
        });
        modes[mode_index(a, b) * width + v] = sum;
      });
    }
  }

  void project(const Pack* geometry, const Pack* values, Pack* modes) const override {
    full_->project(geometry, values, modes);
  }

  void bound_deviation(const Pack* geometry, const Pack* modes, Pack* bound) const override {
    full_->bound_deviation(geometry, modes, bound);
  }

 private:
  template <int Order, class Visit>
  [[gnu::flatten]] MACHSTEM_INLINE static void for_each_mode(Visit visit) {
    MACHSTEM_UNROLL
    for (int a = 0; a <= Order; ++a) {
      MACHSTEM_UNROLL
      for (int b = 0; b <= Order; ++b) {
        if (a + b <= Order) visit(a, b);
      }
    }
  }

  /// The mode with the power `along` in the direction `Axis`, and `across` in the other.
  template <int Axis>
  static constexpr int mode(int along, int across) {
    return Axis == 0 ? mode_index(along, across) : mode_index(across, along);
  }

  MACHSTEM_INLINE Modes plain_coefficients(const Pack* modes, int stride) const {
    Modes plain;
    for_each_mode<Degree>([&](int a, int b) {
      const int k = mode_index(a, b);
      plain[k] = a < 2 && b < 2 ? modes[k * stride] : factorials_[k] * modes[k * stride];
      if (k > 0 && a % 2 == 0 && b % 2 == 0) plain[0] -= means_[k] * modes[k * stride];
    });
    return plain;
  }

  /// The values at the Gauss points of the line along `Axis` at `across`, by Horner's rule.
  template <int Axis>
  MACHSTEM_INLINE void evaluate_line(const Modes& plain, Pack across, Pack* values,
                                     int stride) const {
    Line line;
    for_each_mode<Degree>([&](int a, int step) {
      const Pack coefficient = plain[mode<Axis>(a, Degree - a - step)];
      line[a] = step == 0 ? coefficient : line[a] * across + coefficient;
    });
    MACHSTEM_UNROLL
    for (int i = 0; i < n; ++i) {
      Pack value = line[Degree];
      MACHSTEM_UNROLL
      for (int a = Degree - 1; a >= 0; --a) value = value * nodes_[i] + line[a];
      values[i * stride] = value;
    }
  }

  MACHSTEM_INLINE void evaluate_volume(const Modes& plain, Pack* values, int stride) const {
    for (int j = 0; j < n; ++j) evaluate_line<0>(plain, nodes_[j], values + j * n * stride, stride);
  }

  /// Edges run counter-clockwise, so the last two run against their axes.
  MACHSTEM_INLINE void evaluate_edges(const Modes& plain, Pack* values, int stride) const {
    evaluate_line<0>(plain, -1.0, values, stride);
    evaluate_line<1>(plain, 1.0, values + n * stride, stride);
    evaluate_line<0>(plain, 1.0, values + (3 * n - 1) * stride, -stride);
    evaluate_line<1>(plain, -1.0, values + (4 * n - 1) * stride, -stride);
  }

  /// The first `Count` moments of values at a line's Gauss points.
  template <int Count>
  MACHSTEM_INLINE Line line_moments(const Pack* values, int stride) const {
    Line moments;
    MACHSTEM_UNROLL
    for (int i = 0; i < n; ++i) {
      MACHSTEM_UNROLL
      for (int a = 0; a < Count; ++a) {
        const Pack term = weights_[i][a] * values[i * stride];
        moments[a] = i == 0 ? term : moments[a] + term;
      }
    }
    return moments;
  }

  MACHSTEM_INLINE Modes edge_moments(const Pack* fluxes, int stride) const {
    const Line bottom = line_moments<n>(fluxes, stride);
    const Line right = line_moments<n>(fluxes + n * stride, stride);
    const Line top = line_moments<n>(fluxes + (3 * n - 1) * stride, -stride);
    const Line left = line_moments<n>(fluxes + (4 * n - 1) * stride, -stride);
    Modes moments;
    for_each_mode<Degree>([&](int a, int b) {
      moments[mode_index(a, b)] = -(b % 2 == 0 ? top[a] + bottom[a] : top[a] - bottom[a]) -
                                  (a % 2 == 0 ? right[b] + left[b] : right[b] - left[b]);
    });
    return moments;
  }

  /// The flux along `Axis` against the monomials' derivatives along it.
  template <int Axis>
  MACHSTEM_INLINE void add_volume_moments(const Pack* fluxes, int stride, Modes& moments) const {
    std::array<Pack, mode_count(Degree - 1)> lower{};
    for (int j = 0; j < n; ++j) {
      const Line line = line_moments<Degree>(fluxes + j * n * stride, stride);
      for_each_mode<Degree - 1>(
          [&](int a, int b) { lower[mode_index(a, b)] += weights_[j][b] * line[a]; });
    }
    for_each_mode<Degree - 1>([&](int along, int across) {
      moments[mode<Axis>(along + 1, across)] += (along + 1.0) * lower[mode<Axis>(along, across)];
    });
  }

  std::unique_ptr<CellOperators> full_;
  ModeValues means_{};
  /// 1 / (a! b!)
  std::array<double, mode_total> factorials_{};
  std::array<double, n> nodes_{};
  /// Each node's weight times its powers.
  std::array<std::array<double, n>, n> weights_{};
  /// From moments to coefficients.
  Matrix solve_;
};

}  // namespace

std::unique_ptr<CellOperators> make_parallelogram_operators(int degree, int variables) {
  return with_constant<2, max_degree>(degree, [&](auto p) -> std::unique_ptr<CellOperators> {
    if (variables == 4) return std::make_unique<ParallelogramOperators<p(), 4>>(variables);
    return std::make_unique<ParallelogramOperators<p(), 0>>(variables);
  });
}

}  // namespace machstem
