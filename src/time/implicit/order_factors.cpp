#include "time/implicit/order_factors.hpp"

#include <algorithm>

namespace machstem {
namespace {

/// In the solver's units, variations below this are not worth limiting.
constexpr double negligible = 1e-7;
/// A factor that is on its way to 1 gets there from here.
constexpr double nearly_one = 0.95;

/// The upper triangular U with U^T U = `matrix`.
Matrix cholesky(const Matrix& matrix) {
  Matrix upper(matrix.rows(), matrix.rows());
  for (int j = 0; j < matrix.rows(); ++j) {
    for (int i = 0; i <= j; ++i) {
      double rest = matrix(i, j);
      for (int k = 0; k < i; ++k) rest -= upper(k, i) * upper(k, j);
      upper(i, j) = i < j ? rest / upper(i, i) : sqrt(rest);
    }
  }
  return upper;
}

}  // namespace

OrderFactors::OrderFactors(const Unknowns& unknowns)
    : unknowns_(&unknowns), slopes_(unknowns.space().modes() - 1) {
  const Space& space = unknowns.space();
  const int batches = space.grid().owned_batches();
  factors_ = Field(batches, max_degree);
  factors_.fill(1);
  for (Field* matrices : {&to_orthogonal_, &from_orthogonal_, &product_}) {
    *matrices = Field(batches, slopes_ * slopes_);
  }
  for (const Slot slot : space.grid().owned_slots()) {
    const CellBasis basis = space.basis(slot);
    const Matrix upper = cholesky(basis.mass());
    const Matrix inverse = basis.inverse_mass() * upper.transposed();
    for (int i = 0; i < slopes_ * slopes_; ++i) {
      to_orthogonal_.at(slot, i) = upper(1 + i % slopes_, 1 + i / slopes_);
      from_orthogonal_.at(slot, i) = inverse(1 + i % slopes_, 1 + i / slopes_);
    }
  }
  for (int batch = 0; batch < batches; ++batch) compose(batch);
}

/// As the identity less what is cut, so that it is exact where nothing is.
void OrderFactors::compose(int batch) {
  Pack* product = product_[batch];
  for (int i = 0; i < slopes_ * slopes_; ++i) product[i] = i % (slopes_ + 1) == 0 ? 1.0 : 0.0;
  for (int order = 1, k = 0; k < slopes_; ++order) {
    const Pack cut = 1.0 - factors_[batch][order - 1];
    for (; k < mode_count(order) - 1; ++k) {
      for (int i = 0; i < slopes_ * slopes_; ++i) {
        product[i] -= cut * from_orthogonal_[batch][k * slopes_ + i % slopes_] *
                      to_orthogonal_[batch][i / slopes_ * slopes_ + k];
      }
    }
  }
}

void OrderFactors::apply(int batch, const Pack* slopes, Pack* limited) const {
  if (slopes_ > 0) multiply(view(product_, batch), slopes, unknowns_->space().variables(), limited);
}

/// One factor serves all variables, so it does not matter which ones the limiter works in.
void OrderFactors::follow(int batch, const Pack* modes, const Pack* limited, double down,
                          double up) {
  if (slopes_ == 0) return;
  const int variables = unknowns_->space().variables();
  ModeBuffer before;
  ModeBuffer after;
  multiply(view(to_orthogonal_, batch), modes + variables, variables, before.data());
  multiply(view(to_orthogonal_, batch), limited + variables, variables, after.data());
  for (int order = 1, i = 0; order <= unknowns_->space().degree(); ++order) {
    Pack kept(negligible * negligible);
    Pack whole = kept;
    for (; i < (mode_count(order) - 1) * variables; ++i) {
      const double unit = unknowns_->unit(i % variables);
      const Pack weighted = before[i] / (unit * unit);
      kept += weighted * after[i];
      whole += weighted * before[i];
    }
    const Pack wanted = min(max(kept / whole, 0.0), 1.0);
    Pack& factor = factors_[batch][order - 1];
    factor += select(wanted < factor, Pack(down), Pack(up)) * (wanted - factor);
    if (up > 0) factor = select(wanted > Pack(1 - 1e-6) && factor > Pack(nearly_one), 1.0, factor);
  }
  compose(batch);
}

Pack OrderFactors::least(int batch) const {
  Pack least(1.0);
  for (int order = 0; order < max_degree; ++order) least = min(least, factors_[batch][order]);
  return least;
}

}  // namespace machstem
