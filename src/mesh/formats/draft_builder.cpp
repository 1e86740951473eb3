#include "mesh/formats/draft_builder.hpp"

#include <algorithm>
#include <optional>

#include "core/error.hpp"
#include "input/text_file.hpp"
#include "mesh/lagrange.hpp"
#include "mesh/limits.hpp"

namespace machstem {
namespace {

/// Puts an edge's nodes exactly on their straight-sided positions if they are there but for a
/// mesher's noise. Both cells of an edge decide alike, so no gap opens.
bool straighten_edge(Curve& curve, Shape shape, int edge) {
  const auto node = [&](int step) -> Point& {
    return curve.nodes[edge_node_index(shape, curve.order, edge, step)];
  };
  const Point chord = node(curve.order) - node(0);
  const auto straight = [&](int step) { return node(0) + 1.0 * step / curve.order * chord; };
  const double noise = 1e-9 * norm(chord) + 4e-15 * norm(0.5 * (node(0) + node(curve.order)));
  for (int step = 1; step < curve.order; ++step) {
    if (norm(node(step) - straight(step)) > noise) return false;
  }
  for (int step = 1; step < curve.order; ++step) node(step) = straight(step);
  return true;
}

/// The inner nodes that a serendipity cell implies: for a quad by transfinite interpolation
/// (Gordon and Hall 1973), for a cubic triangle the one that keeps quadratics exact.
Point implied_node(const Curve& curve, Shape shape, Lattice inner) {
  const int p = curve.order;
  const auto arm = [&](int i, int j) {
    return curve.nodes[node_index(shape, p, {i, j})] - curve.nodes[0];
  };
  if (shape == Shape::triangle) {
    const Point edges = arm(1, 0) + arm(2, 0) + arm(2, 1) + arm(1, 2) + arm(0, 2) + arm(0, 1);
    return curve.nodes[0] + (edges / 4.0 - (arm(3, 0) + arm(0, 3)) / 6.0);
  }
  const auto [s, t] = inner.reference(p);
  const Point edges = (1 - t) * arm(inner.i, 0) + t * arm(inner.i, p) + (1 - s) * arm(0, inner.j) +
                      s * arm(p, inner.j);
  const Point corners = s * (1 - t) * arm(p, 0) + s * t * arm(p, p) + (1 - s) * t * arm(0, p);
  return curve.nodes[0] + (edges - corners);
}

/// None if the edges are straight: inner nodes do not change the region that a cell covers.
std::optional<Curve> curve_through(Shape shape, std::span<const int> nodes,
                                   const std::vector<Point>& points) {
  const int corners = corner_count(shape);
  Curve curve{.order = static_cast<int>(nodes.size()) >= 3 * corners ? 3 : 2};
  std::size_t next = corners;
  for (int edge = 0; edge < corners; ++edge) {
    for (int step = 0; step < curve.order; ++step) {
      curve.nodes[edge_node_index(shape, curve.order, edge, step)] =
          points[nodes[step == 0 ? edge : next++]];
    }
  }
  int straight_edges = 0;
  for (int edge = 0; edge < corners; ++edge) {
    if (straighten_edge(curve, shape, edge)) ++straight_edges;
  }
  if (straight_edges == corners) return {};

  constexpr std::array<Lattice, 4> inner{{{1, 1}, {2, 1}, {2, 2}, {1, 2}}};
  const int inner_count =
      shape == Shape::triangle ? curve.order - 2 : (curve.order - 1) * (curve.order - 1);
  for (const Lattice at : std::span(inner).first(inner_count)) {
    curve.nodes[node_index(shape, curve.order, at)] =
        next < nodes.size() ? points[nodes[next++]] : implied_node(curve, shape, at);
  }
  return curve;
}

}  // namespace

DraftBuilder::DraftBuilder(std::string_view source) { draft_.mesh.source = source; }

void DraftBuilder::reserve_nodes(std::int64_t count) {
  if (count + node_count() > most_nodes) {
    throw InputError("{}: {} nodes are more than the limit of {}. Use a coarser mesh.",
                     draft_.mesh.source, count + node_count(), most_nodes);
  }
  draft_.mesh.nodes.reserve(count);
  heights_.reserve(count);
}

void DraftBuilder::reserve_cells(std::int64_t count) {
  check_cell_count(static_cast<double>(count + draft_.mesh.size()), draft_.mesh.source);
  draft_.mesh.elements.reserve(count);
  draft_.labels.reserve(count);
}

void DraftBuilder::add_node(Point at, double z, Draft::Label label) {
  for (const double coordinate : {at.x, at.y, z}) {
    if (std::abs(coordinate) <= largest_coordinate) continue;
    throw InputError(
        "{}: node {} has the coordinate {}. Coordinates must be numbers within {}; mend the node "
        "or scale the mesh.",
        draft_.place(label), label.id, coordinate, largest_coordinate);
  }
  draft_.mesh.nodes.push_back(at);
  heights_.push_back(z);
}

void DraftBuilder::add_cell(Shape shape, std::span<const int> nodes, Draft::Label label) {
  Mesh& mesh = draft_.mesh;
  Element element{.shape = shape};
  std::copy_n(nodes.begin(), element.edges(), element.nodes.begin());
  for (const int node : nodes) {
    lowest_ = std::min(lowest_, heights_[node]);
    highest_ = std::max(highest_, heights_[node]);
  }
  if (std::ssize(nodes) > element.edges()) {
    if (const auto curve = curve_through(shape, nodes, mesh.nodes)) {
      element.curve = static_cast<int>(mesh.curves.size());
      mesh.curves.push_back(*curve);
    }
  }
  mesh.elements.push_back(element);
  draft_.labels.push_back(label);
}

int DraftBuilder::group(std::string_view name) { return draft_.group(decoded_text(name)); }

Draft DraftBuilder::finish(std::string_view advice_if_empty) {
  const Mesh& mesh = draft_.mesh;
  if (mesh.elements.empty()) {
    throw InputError("{}: the mesh has no triangles or quads. {}", mesh.source, advice_if_empty);
  }
  double extent = 0;
  const Point origin = mesh.nodes[mesh.elements[0].nodes[0]];
  for (const Element& element : mesh.elements) {
    const Point arm = mesh.nodes[element.nodes[1]] - origin;
    extent = std::max({extent, std::abs(arm.x), std::abs(arm.y)});
  }
  if (highest_ - lowest_ > 1e-6 * extent + 1e-14 * std::abs(highest_)) {
    throw InputError(
        "{}: the cells do not lie in a plane of constant z: it runs from {:.8g} to {:.8g}. Rotate "
        "or project the mesh into the x-y plane.",
        mesh.source, lowest_, highest_);
  }
  return std::move(draft_);
}

}  // namespace machstem
