#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "core/vec2.hpp"

namespace machstem {

/// Finds points in a box. Made for points along curves, of which a thin slab holds few.
class PointFinder {
 public:
  explicit PointFinder(std::vector<Point> points)
      : points_(std::move(points)), by_x_(sorted(&Point::x)), by_y_(sorted(&Point::y)) {}

  /// Calls `visit(index)` for each point in the box around `a` and `b`, widened by `margin`.
  template <class Visit>
  void for_each_near(Point a, Point b, double margin, Visit visit) const {
    const Point low{std::min(a.x, b.x) - margin, std::min(a.y, b.y) - margin};
    const Point high{std::max(a.x, b.x) + margin, std::max(a.y, b.y) + margin};
    const auto in_x = slab(by_x_, &Point::x, low.x, high.x);
    const auto in_y = slab(by_y_, &Point::y, low.y, high.y);
    for (const int index : in_x.size() < in_y.size() ? in_x : in_y) {
      const Point at = points_[index];
      if (at.x >= low.x && at.x <= high.x && at.y >= low.y && at.y <= high.y) visit(index);
    }
  }

 private:
  using Axis = double Point::*;

  std::vector<int> sorted(Axis axis) const {
    std::vector<int> order(points_.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](int a, int b) { return points_[a].*axis < points_[b].*axis; });
    return order;
  }

  std::span<const int> slab(const std::vector<int>& order, Axis axis, double low,
                            double high) const {
    const auto first = std::partition_point(order.begin(), order.end(),
                                            [&](int k) { return points_[k].*axis < low; });
    return {first, std::partition_point(first, order.end(),
                                        [&](int k) { return points_[k].*axis <= high; })};
  }

  std::vector<Point> points_;
  std::vector<int> by_x_;
  std::vector<int> by_y_;
};

}  // namespace machstem
