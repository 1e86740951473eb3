#pragma once

#include "core/pack.hpp"

namespace machstem {

/// Registers for running sums: three quarters of those that the processor has.
inline constexpr int sum_registers = lanes == 8 ? 24 : 12;

/// A small matrix stored column by column. Its entries are numbers that all lanes share, or
/// packs with a matrix of its own in each lane.
template <class Entry>
struct MatrixView {
  const Entry* data;
  int rows;
  int columns;
  int stride = rows;

  MatrixView middle_rows(int first, int count) const {
    return {data + first, count, columns, stride};
  }
};

/// `out = matrix * in`, where each row of `in` and `out` is `width` packs, one for each variable.
/// Nearly all of the solver's arithmetic, apart from the physics, goes through here.
void multiply(const MatrixView<double>& matrix, const Pack* in, int width, Pack* out);
void multiply(const MatrixView<Pack>& matrix, const Pack* in, int width, Pack* out);

/// As `multiply`, with a column of ones before the matrix: the values of an expansion whose first
/// basis function is 1.
void expand(const MatrixView<double>& matrix, const Pack* in, int width, Pack* out);
void expand(const MatrixView<Pack>& matrix, const Pack* in, int width, Pack* out);

}  // namespace machstem
