#include "core/vec2.hpp"

#include <gtest/gtest.h>

namespace machstem {

TEST(Vec2, InverseUndoesTheMatrix) {
  const Mat2<double> matrix{{2, 1}, {-1, 3}};
  const Point back = inverse(matrix) * (matrix * Point{0.5, -4});
  EXPECT_DOUBLE_EQ(back.x, 0.5);
  EXPECT_DOUBLE_EQ(back.y, -4);
}

}  // namespace machstem
