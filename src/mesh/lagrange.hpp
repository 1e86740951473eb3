#pragma once

#include "mesh/cell.hpp"

namespace machstem {

/// The Lagrange node at the reference position (i, j) / order.
struct Lattice {
  int i = 0;
  int j = 0;

  Point reference(int order) const { return Point{1.0 * i, 1.0 * j} / order; }
};

/// Calls `visit(index, lattice)` in the order of `Curve::nodes`.
template <class Visit>
void for_each_node(Shape shape, int order, Visit visit) {
  int index = 0;
  for (int j = 0; j <= order; ++j) {
    const int last = shape == Shape::triangle ? order - j : order;
    for (int i = 0; i <= last; ++i) visit(index++, Lattice{i, j});
  }
}

/// The index into `Curve::nodes`.
int node_index(Shape shape, int order, Lattice at);

/// The index of the node `step` steps along an edge; step 0 is the corner.
int edge_node_index(Shape shape, int order, int edge, int step);

struct ShapeFunction {
  double value = 0;
  Point gradient;
};

/// The polynomial that is 1 at `node` and 0 at the other nodes.
ShapeFunction shape_function(Shape shape, int order, Lattice node, Point reference);

}  // namespace machstem
