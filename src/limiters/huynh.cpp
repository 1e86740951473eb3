#include <algorithm>

#include "limiters/edge_records.hpp"
#include "limiters/limiter.hpp"
#include "limiters/minmod.hpp"
#include "limiters/stencil.hpp"
#include "limiters/variable_change.hpp"

namespace machstem {
namespace {

using EdgeRows = std::array<Pack, 4 * max_variables>;

/// Huynh's extended limits, section 5, along each of a cell's lines. That on a strip is the paper's
/// limiter; what concerns triangles, skew neighbours and mixed modes is ours.
class Huynh final : public Limiter {
 public:
  Huynh(const Space& space, const Section& table)
      : space_(&space),
        n_(space.variables()),
        variables_(read_variables(space, table, "characteristic")),
        lines_(space),
        stencil_(space),
        records_(space.grid(), 2 * n_) {}

  void begin(double time) override { time_ = time; }

  /// Keeps the mean, and the rise to each edge of the chord of the quadratic's far half, (5.14).
  void survey(int batch, const Pack* modes) override {
    EdgeRows slopes;
    EdgeRows curvatures;
    multiply(lines_[batch].slopes.view(), modes + n_, n_, slopes.data());
    multiply(lines_[batch].curvatures.view(), modes + n_, n_, curvatures.data());
    std::array<Pack, 2 * max_variables> record;
    for (int edge = 0; edge < space_->grid()[batch].edges(); ++edge) {
      for (int v = 0; v < n_; ++v) {
        record[v] = modes[v];
        record[n_ + v] = slopes[edge * n_ + v] - 2.0 * curvatures[edge * n_ + v];
      }
      records_.store(batch, edge, record.data());
    }
  }

  Pack limit(int batch, Pack* modes) override {
    const Lines& lines = lines_[batch];
    const std::array<EdgeData, 4> sides = sides_of(batch, modes);
    SplitCell cell(lines, n_, modes);
    Mask changed(false);
    VariableBuffer spare;
    std::fill_n(spare.data(), n_, Pack(0.0));
    for (int line = 0; line < lines.count; ++line) {
      const VariableChange change(*space_, variables_, batch, time_, modes,
                                  stencil_.ray(batch, line).normal);
      VariableBuffer room = room_along(batch, line, sides, change);
      change.forward(lines.depth, cell.line(line));
      for (int v = 0; v < n_; ++v) {
        const Pack cut = spend(lines.depth, cell.line(line) + v, room[v]);
        changed = changed || cut > change.slack(v);
        room[v] += change.slack(v);
      }
      change.back(lines.depth, cell.line(line));
      change.back_sizes(room.data());
      for (int v = 0; v < n_; ++v) spare[v] = max(room[v], spare[v]);
    }
    for (int v = 0; v < n_; ++v)
      changed = fit_rest(lines.rest, cell.rest() + v, spare[v]) || changed;
    if (!any(changed)) return 1.0;
    ModeBuffer limited;
    cell.join(limited.data());
    return adopt_slopes(*space_, changed, limited.data(), modes);
  }

 private:
  /// Four rows of values at one edge, all less the cell's mean.
  struct EdgeData {
    enum Row { neighbour, crossing, own_chord, other_chord, rows };
    std::array<Pack, rows * max_variables> values;
  };

  std::array<EdgeData, 4> sides_of(int batch, const Pack* mean) const {
    const int edges = space_->grid()[batch].edges();
    std::array<EdgeData, 4> sides;
    EdgeRows differences;
    for (int edge = 0; edge < edges; ++edge) {
      std::array<Pack, 2 * max_variables> own;
      std::array<Pack, 2 * max_variables> other;
      records_.load(batch, edge, own.data());
      records_.load_across(batch, edge, other.data());
      auto& values = sides[edge].values;
      for (int v = 0; v < n_; ++v) {
        values[EdgeData::neighbour * n_ + v] = differences[edge * n_ + v] = other[v] - mean[v];
        values[EdgeData::own_chord * n_ + v] = own[n_ + v];
        values[EdgeData::other_chord * n_ + v] = other[v] - mean[v] + other[n_ + v];
      }
    }
    for (int edge = 0; edge < edges; ++edge) {
      stencil_.interpolate(batch, edge, differences.data(),
                           &sides[edge].values[EdgeData::crossing * n_]);
    }
    return sides;
  }

  /// (5.16) and (5.17)
  void add_room(const EdgeData& side, const VariableChange& change, VariableBuffer& room) const {
    EdgeRows rows;
    for (int i = 0; i < EdgeData::rows * n_; ++i) rows[i] = side.values[i];
    change.forward(EdgeData::rows, rows.data());
    for (int v = 0; v < n_; ++v) {
      const Pack middle = 0.5 * rows[EdgeData::neighbour * n_ + v];
      const Pack median = middle + minmod(rows[EdgeData::own_chord * n_ + v] - middle,
                                          rows[EdgeData::other_chord * n_ + v] - middle);
      room[v] += max(abs(rows[EdgeData::crossing * n_ + v]), abs(median));
    }
  }

  /// (5.23). What rises towards one edge of a triangle falls towards the other two together.
  VariableBuffer room_along(int batch, int line, const std::array<EdgeData, 4>& sides,
                            const VariableChange& change) const {
    VariableBuffer front{};
    VariableBuffer behind{};
    add_room(sides[line], change, front);
    for_edges_behind(line, space_->grid()[batch].edges(),
                     [&](int edge) { add_room(sides[edge], change, behind); });
    for (int v = 0; v < n_; ++v) front[v] = min(front[v], behind[v]);
    return front;
  }

  /// (5.24) and (5.25) for one variable. Returns how much it cut off.
  Pack spend(int depth, Pack* modes, Pack& room) const {
    Pack cut(0.0);
    for (int k = 0; k < depth; ++k) {
      Pack& mode = modes[k * n_];
      const Pack size = min(abs(mode), room);
      cut += abs(mode) - size;
      mode = copysign(size, mode);
      room -= size;
    }
    return cut;
  }

  /// The modes that no line sees share the most room that any line has left. Their size is three
  /// times their root mean square, which is exact for xy on a square. Returns where it cut them.
  Mask fit_rest(int count, Pack* modes, Pack room) const {
    Pack square(0.0);
    for (int k = 0; k < count; ++k) square += modes[k * n_] * modes[k * n_];
    const Pack size = 3.0 * sqrt(square);
    const Pack factor = select(size > room, room / size, 1.0);
    for (int k = 0; k < count; ++k) modes[k * n_] *= factor;
    return size > room;
  }

  const Space* space_;
  int n_;
  LimitedVariables variables_;
  ShapeLines lines_;
  Stencil stencil_;
  EdgeRecords records_;
  double time_ = 0;
};

}  // namespace

std::unique_ptr<Limiter> make_huynh(const Space& space, const Section& table) {
  return std::make_unique<Huynh>(space, table);
}

}  // namespace machstem
