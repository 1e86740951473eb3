#include "basis/matrix.hpp"

// Vectorised code would sum in an order that depends on each array's alignment.
#define EIGEN_DONT_VECTORIZE
#include <Eigen/Cholesky>

namespace machstem {
namespace {

using Map = Eigen::Map<Eigen::MatrixXd>;
using ConstMap = Eigen::Map<const Eigen::MatrixXd>;

ConstMap mapped(const Matrix& matrix) {
  return {matrix.view().data, matrix.rows(), matrix.columns()};
}

}  // namespace

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  Map(result.entries_.data(), columns_, rows_) = mapped(*this).transpose();
  return result;
}

Matrix Matrix::inverse() const {
  Matrix result(rows_, rows_);
  Map solution(result.entries_.data(), rows_, rows_);
  solution.setIdentity();
  Eigen::LLT<Eigen::MatrixXd>(mapped(*this)).solveInPlace(solution);
  return result;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows_, b.columns_);
  Map(result.entries_.data(), a.rows_, b.columns_) = mapped(a).lazyProduct(mapped(b));
  return result;
}

}  // namespace machstem
