#pragma once

#include "time/implicit/unknowns.hpp"

namespace machstem {

/// A linear stand-in for any limiter: in each cell, a factor on each order of an expansion.
///
/// The orders are made orthogonal first. A zero factor then leaves exactly the Galerkin scheme of
/// the degree below, and any factor only takes energy away. Scaling Taylor coefficients does not.
class OrderFactors {
 public:
  /// All 1. Keeps a reference.
  explicit OrderFactors(const Unknowns& unknowns);

  /// Takes a batch's coefficients, from the first after the means, to limited ones.
  void apply(int batch, const Pack* slopes, Pack* limited) const;

  /// Moves a batch's factors towards the least-squares fit to what a limiter made of `modes`:
  /// by the share `down` of the way if they are to fall, and by `up` if they are to rise.
  void follow(int batch, const Pack* modes, const Pack* limited, double down, double up);

  Pack least(int batch) const;

 private:
  MatrixView<Pack> view(const Field& matrices, int batch) const {
    return {matrices[batch], slopes_, slopes_};
  }
  void compose(int batch);

  const Unknowns* unknowns_;
  int slopes_;
  /// For each order, from 1.
  Field factors_;
  /// The Cholesky factor U of the mass matrix, its inverse, and U^-1 diag(factors) U.
  Field to_orthogonal_;
  Field from_orthogonal_;
  Field product_;
};

}  // namespace machstem
