#include "dg/residual.hpp"

#include "core/transpose.hpp"

namespace machstem {
namespace {

/// Moving whole chunks runs past the last edge's values.
using FluxBuffer = std::array<Pack, (max_points + max_volume_points) * max_variables + chunk_size>;

constexpr int rounds_between_progress = 16;

/// How many batches ahead of their use memory is fetched: for tracing, and for finishing.
constexpr int trace_lead = 96 / lanes;
constexpr int finish_lead = 3;

std::unique_ptr<NumericalFlux> read_flux(const Space& space, const Section& scheme) {
  const EquationEntry& equation = space.equation();
  return equation.fluxes.choose(scheme, "flux", equation.default_flux_name).value(space.model());
}

}  // namespace

Residual::Residual(const Space& space, const Section& root)
    : space_(&space),
      inflow_(space.variables()),
      faces_(space, read_flux(space, root.section("scheme")), inflow_),
      schedule_(plan_sweep(space, faces_)),
      records_(1, schedule_.record_space / chunks_in_pack) {
  if (const Section table = root.section("source"); table.is_given()) {
    source_.emplace(space, table, inflow_);
  }
  if (!space.model().capacities.empty()) capacities_.emplace(space, inflow_);
}

void Residual::evaluate(Field& u, double time, double inflow_weight, const Consumer& consume,
                        const Touched& touched, Activity* activity) {
  using enum Activity::State;
  const auto phase = space_->profile().enter(Phase::residual);
  ++evaluations_;
  HaloExchange& halo = space_->halo();
  Schedule::Round done{};
  ModeBuffer rate;
  const auto state = [&](int batch) {
    return activity != nullptr && batch < space_->grid().owned_batches() ? (*activity)[batch]
                                                                         : active;
  };
  const auto is_active = [&](int batch) { return state(batch) == active; };
  const auto derivative = [&](int index, int batch) -> Pack* {
    if (state(batch) == asleep) return nullptr;
    if (state(batch) == watched) {
      std::fill_n(rate.data(), space_->width(), Pack(0.0));
      return rate.data();
    }
    finish(index, u, time, touched, rate.data());
    if (source_) source_->add(batch, time, inflow_weight, rate.data());
    if (capacities_) capacities_->apply(batch, inflow_weight, rate.data());
    if (activity != nullptr) activity->settle(batch, u[batch], rate.data());
    return rate.data();
  };
  const auto run = [&](const Schedule::Round& round) {
    for (int batch = done.traced; batch < round.traced; ++batch) {
      if (state(batch) != asleep) trace(batch, u[batch]);
    }
    traced_ = round.traced;
    fetched_ = std::max(fetched_, traced_);
    for (int index = done.faces; index < round.faces; ++index) {
      if (std::ranges::none_of(schedule_.face_users[index], is_active)) continue;
      faces_.apply(index, u, chunks_at(records_[0]), time, inflow_weight);
    }
    for (int index = done.finished; index < round.finished; ++index) {
      const int batch = schedule_.finished[index];
      consume(batch, derivative(index, batch));
    }
    done = round;
  };

  fetched_ = 0;
  halo.begin(u);
  for (int index = 0; index < schedule_.inner_rounds; ++index) {
    run(schedule_.rounds[index]);
    if (index % rounds_between_progress == 0) halo.progress();
  }
  halo.finish(u);
  for (const auto& round : std::span(schedule_.rounds).subspan(schedule_.inner_rounds)) run(round);
}

void Residual::trace(int batch, const Pack* modes) {
  const PointSet& points = space_->points(batch);
  const int length = faces_.record_length();
  const int per_edge = points.edge_points * space_->variables();
  FluxBuffer states;
  space_->evaluate(batch, points.edges(), modes, states.data());
  Chunk* records = chunks_at(records_[0]) + schedule_.first_record[batch];
  for (int edge = 0; edge < points.edge_count; ++edge, records += lanes * length) {
    scatter_records(&states[edge * per_edge], length, records, consecutive_records(length));
  }
}

/// The requests for later batches are spread over the arithmetic, as few can be under way at once.
void Residual::finish(int index, const Field& u, double time, const Touched& touched, Pack* rate) {
  const int batch = schedule_.finished[index];
  const auto ahead = [&](int lead) {
    return schedule_.finished[std::min<int>(index + lead, schedule_.finished.size() - 1)];
  };
  const int later = ahead(finish_lead);
  const auto fetch = [&](const Field* field) {
    if (field != nullptr && field != &u) field->prefetch(later);
  };
  const PointSet& points = space_->points(batch);
  const Metric& metric = space_->metric(batch);
  const int length = faces_.record_length();
  const int per_edge = points.edge_points * space_->variables();
  PointBuffer states;
  FluxBuffer fluxes;
  MACHSTEM_UNROLL
  for (std::size_t at = 0; at < sizeof(Metric); at += 64) {  // Into the level 1 cache.
    __builtin_prefetch(reinterpret_cast<const char*>(&space_->metric(ahead(1))) + at);
  }
  if (fetched_ < traced_ + trace_lead) {
    u.prefetch(fetched_);
    if (fetched_ < space_->grid().owned_batches()) space_->prefetch_geometry(fetched_);
    ++fetched_;
  }
  space_->evaluate(batch, points.volume(), u[batch], states.data());
  fetch(touched[0]);
  space_->model().volume_fluxes(points.volume_points,
                                {states.data(), space_->coefficients(batch, time)},
                                metric.gradients, fluxes.data());

  Pack* edge_fluxes = &fluxes[2 * points.volume_points * space_->variables()];
  const Chunk* records = chunks_at(records_[0]) + schedule_.first_record[batch];
  for (int edge = 0; edge < points.edge_count; ++edge, records += lanes * length) {
    gather_records(records, consecutive_records(length), length, edge_fluxes + edge * per_edge,
                   [scale = metric.inverse_area](Pack flux) { return scale * flux; });
  }
  fetch(touched[1]);
  if (later + 8 * trace_lead < traced_) u.prefetch(later);  // It has waited, and left the cache.
  space_->weak_divergence(batch, fluxes.data(), rate);
}

}  // namespace machstem
