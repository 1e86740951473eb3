#include "mesh/lagrange.hpp"

namespace machstem {

int node_index(Shape shape, int order, Lattice at) {
  const int missing = shape == Shape::triangle ? at.j * (at.j - 1) / 2 : 0;
  return at.j * (order + 1) - missing + at.i;
}

int edge_node_index(Shape shape, int order, int edge, int step) {
  const int rest = order - step;
  if (edge == 0) return step;
  if (edge == corner_count(shape) - 1) return node_index(shape, order, {0, rest});
  if (shape == Shape::triangle) return node_index(shape, order, {rest, step});
  return node_index(shape, order, edge == 1 ? Lattice{order, step} : Lattice{rest, order});
}

ShapeFunction shape_function(Shape shape, int order, Lattice node, Point reference) {
  ShapeFunction product{1, {}};
  // Vanishes on the first `count` lattice lines of a coordinate and is 1 on the next.
  const auto vanish = [&](int count, double coordinate, Point gradient) {
    for (int line = 0; line < count; ++line) {
      const double factor = (order * coordinate - line) / (line + 1);
      product.gradient = factor * product.gradient + product.value * order / (line + 1) * gradient;
      product.value *= factor;
    }
  };
  vanish(node.i, reference.x, {1, 0});
  vanish(node.j, reference.y, {0, 1});
  if (shape == Shape::triangle) {
    vanish(order - node.i - node.j, 1 - reference.x - reference.y, {-1, -1});
  } else {
    vanish(order - node.i, 1 - reference.x, {-1, 0});
    vanish(order - node.j, 1 - reference.y, {0, -1});
  }
  return product;
}

}  // namespace machstem
