#include <algorithm>
#include <utility>

#include "mesh/cell_map.hpp"
#include "mesh/lagrange.hpp"
#include "mesh/measures.hpp"
#include "mesh/periodic.hpp"

namespace machstem {
namespace {

/// Replaces measured translations by a consistent few, so that images reached by different
/// seams agree.
class Translations {
 public:
  Point exact(Point measured, double tolerance) {
    for (const Point known : known_) {
      if (norm(known - measured) <= tolerance) return known;
    }
    // Only noise is rounded away: a slight slant may be meant.
    const double noise = std::min(tolerance, 1e-6 * norm(measured));
    Point fresh{std::abs(measured.x) <= noise ? 0 : measured.x,
                std::abs(measured.y) <= noise ? 0 : measured.y};
    for (const Point a : known_) {
      for (const Point b : known_) {
        if (norm(a + b - measured) <= tolerance) fresh = a + b;
      }
    }
    if (known_.size() < most_remembered) known_.insert(known_.end(), {fresh, -fresh});
    return fresh;
  }

 private:
  static constexpr std::size_t most_remembered = 64;
  std::vector<Point> known_{Point{}};
};

/// `to` is `from` moved by `shift`.
struct Image {
  int from = 0;
  int to = 0;
  Point shift;
};

std::vector<Image> node_images(const Mesh& mesh) {
  Translations translations;
  std::vector<Image> images;
  for (const auto& [side, set] : mesh.boundary) {
    const Side other = mesh.across[side];
    if (other < side) continue;
    const double tolerance = 4e-3 * thickness(mesh.geometry(cell_of(side)));
    const Point shift = translations.exact(
        mesh.nodes[mesh.end_node(other)] - mesh.nodes[mesh.start_node(side)], tolerance);
    for (const auto& [from, to] : {std::pair{mesh.start_node(side), mesh.end_node(other)},
                                   std::pair{mesh.end_node(side), mesh.start_node(other)}}) {
      images.push_back({from, to, shift});
      images.push_back({to, from, -shift});
    }
  }
  std::stable_sort(images.begin(), images.end(),
                   [](const Image& a, const Image& b) { return a.from < b.from; });
  return images;
}

void place_images(Mesh& mesh, const std::vector<Image>& images) {
  for (const Image& seed : images) {
    const VertexId vertex{seed.from};
    if (mesh.vertex_of_node[seed.from] != vertex) continue;
    std::vector<int> pending{seed.from};
    while (!pending.empty()) {
      const int node = pending.back();
      pending.pop_back();
      auto image = std::ranges::lower_bound(images, node, {}, &Image::from);
      for (; image != images.end() && image->from == node; ++image) {
        if (std::exchange(mesh.vertex_of_node[image->to], vertex) == vertex) continue;
        mesh.nodes[image->to] = mesh.nodes[node] + image->shift;
        pending.push_back(image->to);
      }
    }
  }
}

/// Gives the curved cell of `side` the edge that the cell across it has.
void copy_edge(Mesh& mesh, Side side) {
  const Side other = mesh.across[side];
  const Cell model = mesh.geometry(cell_of(other));
  const CellMap map(model, mesh.curves);
  const Element& element = mesh.elements[cell_of(side)];
  Curve& curve = mesh.curves[element.curve];
  if (std::pair{curve.order, side} < std::pair{map.order(), other}) return;
  const Point shift = mesh.nodes[mesh.start_node(side)] - mesh.nodes[mesh.end_node(other)];
  for (int step = 1; step < curve.order; ++step) {
    const double along = 1 - 1.0 * step / curve.order;
    curve.nodes[edge_node_index(element.shape, curve.order, edge_of(side), step)] =
        map.position(reference_edge_point(model.shape, edge_of(other), along)) + shift;
  }
}

/// Lets the curves follow the moved corners, so that the cells still fit without gaps.
void refit_curves(Mesh& mesh) {
  for (const Element& element : mesh.elements) {
    if (element.curve < 0) continue;
    Curve& curve = mesh.curves[element.curve];
    for (int k = 0; k < element.edges(); ++k) {
      curve.nodes[edge_node_index(element.shape, curve.order, k, 0)] = mesh.nodes[element.nodes[k]];
    }
  }
  for (int cell = 0; cell < mesh.size(); ++cell) {
    if (mesh.elements[cell].curve < 0) continue;
    for (int edge = 0; edge < mesh.elements[cell].edges(); ++edge) {
      if (mesh.across[side_of(cell, edge)] >= 0) copy_edge(mesh, side_of(cell, edge));
    }
  }
}

}  // namespace

void merge_periodic_nodes(Mesh& mesh) {
  mesh.vertex_of_node.resize(mesh.nodes.size());
  for (int node = 0; node < std::ssize(mesh.nodes); ++node) {
    mesh.vertex_of_node[node] = VertexId{node};
  }
  const std::vector<Image> images = node_images(mesh);
  if (images.empty()) return;
  place_images(mesh, images);
  refit_curves(mesh);
}

}  // namespace machstem
