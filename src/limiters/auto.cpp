#include <algorithm>
#include <optional>

#include "limiters/limiter.hpp"
#include "limiters/neighbour_records.hpp"
#include "limiters/roughness.hpp"

namespace machstem {
namespace {

/// For each corner and wave, how far the means of the cells there lie below and above the cell's.
struct Room {
  std::array<VariableBuffer, 4> below;
  std::array<VariableBuffer, 4> above;
};

/// The default limiter; see docs/auto-limiter.md. In rough cells it bounds each wave's linear part
/// at the corners as Kuzmin does, and gives the higher modes the room that is left as Huynh does.
class Auto final : public Limiter {
 public:
  Auto(const Space& space, bool detects)
      : space_(&space),
        n_(space.variables()),
        lines_(space),
        means_(space.grid(), Neighbourhood::Sharing::node, 1, n_) {
    if (detects) roughness_.emplace(space);
  }

  void begin(double time) override { time_ = time; }

  void survey(int batch, const Pack* modes) override {
    if (roughness_) roughness_->survey(batch, modes);
    means_.store(batch, modes);
  }

  Pack limit(int batch, Pack* modes) override {
    const Lines& lines = lines_[batch];
    const int rows = space_->modes() - 1;
    ModeBuffer slopes;
    multiply(lines.to_orthonormal.view(), modes + n_, n_, slopes.data());
    const Pack strength = roughness_ ? (*roughness_)(batch, modes, slopes.data()) : 1.0;
    if (!any(strength > Pack(0.0))) return 1.0;

    const VariableChange change(
        *space_, n_ > 1 ? LimitedVariables::characteristic : LimitedVariables::conserved, batch,
        time_, modes, steepest_direction(*space_, batch, modes));
    change.forward(rows, slopes.data());
    const Room room = room_around(batch, modes, change);
    const Outline corners = linear_modes_at_corners(batch);
    Pack least(1.0);
    for (int v = 0; v < n_; ++v) {
      const auto [linear, higher] = factors(std::span(corners).first(space_->grid()[batch].edges()),
                                            &slopes[v], room, v, change.slack(v));
      for (int k = 0; k < rows; ++k) {
        slopes[k * n_ + v] *= 1.0 - strength * (1.0 - (k < 2 ? linear : higher));
      }
      least = min(1.0 - strength * (1.0 - min(linear, higher)), least);
    }
    if (!any(least < Pack(1.0))) return 1.0;
    change.back(rows, slopes.data());
    ModeBuffer limited;
    multiply(lines.from_orthonormal.view(), slopes.data(), n_, &limited[n_]);
    return adopt_slopes(*space_, least < Pack(1.0), limited.data(), modes);
  }

 private:
  Room room_around(int batch, const Pack* modes, const VariableChange& change) const {
    const int corners = space_->grid()[batch].edges();
    VariableBuffer mean;
    std::copy_n(modes, n_, mean.data());
    change.forward(1, mean.data());
    Room room;
    for (int corner = 0; corner < corners; ++corner) {
      for (int v = 0; v < n_; ++v) room.below[corner][v] = room.above[corner][v] = change.slack(v);
    }
    means_.for_each_neighbour(batch, change, [&](const Pack* other, const auto& counts) {
      for (int corner = 0; corner < corners; ++corner) {
        if (!any(counts[corner])) continue;
        for (int v = 0; v < n_; ++v) {
          const Pack rise = select(counts[corner], other[v] - mean[v], 0.0);
          room.below[corner][v] = max(-rise, room.below[corner][v]);
          room.above[corner][v] = max(rise, room.above[corner][v]);
        }
      }
    });
    return room;
  }

  /// The values of the first two orthonormal modes.
  Outline linear_modes_at_corners(int batch) const {
    const Matrix& basis = lines_[batch].from_orthonormal;
    Outline values;
    for (int corner = 0; corner < space_->grid()[batch].edges(); ++corner) {
      const Vec2<Pack> local =
          space_->metric(batch).inverse_axes() * space_->outline(batch)[corner];
      values[corner] = {basis(0, 0) * local.x, basis(0, 1) * local.x + basis(1, 1) * local.y};
    }
    return values;
  }

  /// For one wave, the factors of its linear part and of the rest.
  std::pair<Pack, Pack> factors(std::span<const Vec2<Pack>> corners, const Pack* slopes,
                                const Room& room, int v, Pack slack) const {
    Pack linear(1.0);
    Pack below(0.0), above(0.0), fall(0.0), climb(0.0);
    for (int corner = 0; corner < std::ssize(corners); ++corner) {
      const Pack rise = slopes[0] * corners[corner].x + slopes[n_] * corners[corner].y;
      const Pack bound = select(rise > Pack(0.0), room.above[corner][v], room.below[corner][v]);
      linear = min(select(abs(rise) > bound, bound / abs(rise), 1.0), linear);
      below = max(room.below[corner][v], below);
      above = max(room.above[corner][v], above);
      fall = max(-rise, fall);
      climb = max(rise, climb);
    }
    Pack square(0.0);
    for (int k = 2; k < space_->modes() - 1; ++k) square += slopes[k * n_] * slopes[k * n_];
    const Pack size = 3.0 * sqrt(square);
    const Pack left = max(min(above - linear * climb, below - linear * fall), slack);
    return {linear, select(size > left, left / size, 1.0)};
  }

  const Space* space_;
  int n_;
  ShapeLines lines_;
  std::optional<Roughness> roughness_;
  NeighbourRecords means_;
  double time_ = 0;
};

}  // namespace

std::unique_ptr<Limiter> make_auto(const Space& space, const Section& table) {
  return std::make_unique<Auto>(space, table.flag("detector", true));
}

}  // namespace machstem
