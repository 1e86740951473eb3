#pragma once

#include <array>
#include <cstdint>

#include "mesh/draft.hpp"

namespace machstem {

struct Rectangle {
  /// `mixed` cuts every other square, as on a chessboard.
  enum class Cells : std::uint8_t { quad, triangle, mixed };

  Point low{0, 0};
  Point high{1, 1};
  std::array<int, 2> squares{1, 1};
  Cells cells = Cells::quad;
  /// Inner vertices move by up to this fraction of the spacing.
  double jitter = 0;

  double cell_count() const;
};

/// Cells row by row from the lower left, each starting at its lower left corner, with the groups
/// `left`, `right`, `bottom` and `top`.
Draft draft_rectangle(const Rectangle& rectangle);

}  // namespace machstem
