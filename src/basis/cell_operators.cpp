#include "basis/cell_operators.hpp"

namespace machstem {

ModeValues CellOperators::largest_values(const CellBasis& cell) const {
  ModeValues largest{};
  for (const auto& point : points_.points) {
    const ModeValues phi = cell.values(cell.local_of_reference(point.at));
    for (int k = 0; k < modes_; ++k) largest[k] = max(largest[k], abs(phi[k]));
  }
  return largest;
}

std::unique_ptr<CellOperators> make_operators(CellKind kind, int degree, int variables) {
  if (kind == CellKind::parallelogram && degree >= 2) {
    return make_parallelogram_operators(degree, variables);
  }
  return is_affine(kind) ? make_affine_operators(kind, degree, variables)
                         : make_general_operators(kind, degree, variables);
}

}  // namespace machstem
