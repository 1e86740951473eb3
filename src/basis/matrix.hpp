#pragma once

#include <vector>

#include "core/product.hpp"

namespace machstem {

/// A small dense matrix for set-up algebra, stored column by column.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(static_cast<std::size_t>(rows) * columns) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double& operator()(int row, int column) { return entries_[column * rows_ + row]; }
  double operator()(int row, int column) const { return entries_[column * rows_ + row]; }
  MatrixView<double> view() const { return {entries_.data(), rows_, columns_}; }

  Matrix transposed() const;
  /// The inverse of a symmetric positive definite matrix.
  Matrix inverse() const;
  friend Matrix operator*(const Matrix& a, const Matrix& b);

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> entries_;
};

}  // namespace machstem
