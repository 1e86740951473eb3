#include "dg/residual.hpp"

#include "core/transpose.hpp"

namespace machstem {
namespace {

/// Moving whole packs runs past the last edge's values by less than `lanes`.
using FluxBuffer = std::array<Pack, (max_points + max_volume_points) * max_variables + lanes>;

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
      records_(1, schedule_.record_space) {
  if (const Section table = root.section("source"); table.is_given()) {
    source_.emplace(space, table, inflow_);
  }
  if (!space.model().capacities.empty()) capacities_.emplace(space, inflow_);
}

void Residual::evaluate(Field& u, double time, double inflow_weight, const Consumer& consume,
                        const Touched& touched) {
  const auto phase = space_->profile().enter(Phase::residual);
  ++evaluations_;
  HaloExchange& halo = space_->halo();
  Schedule::Round done{};
  ModeBuffer rate;
  const auto run = [&](const Schedule::Round& round) {
    for (int batch = done.traced; batch < round.traced; ++batch) trace(batch, u[batch]);
    traced_ = round.traced;
    fetched_ = std::max(fetched_, traced_);
    faces_.apply(done.faces, round.faces, records_[0], time, inflow_weight);
    for (int index = done.finished; index < round.finished; ++index) {
      const int batch = schedule_.finished[index];
      finish(index, u, time, touched, rate.data());
      if (source_) source_->add(batch, time, inflow_weight, rate.data());
      if (capacities_) capacities_->apply(batch, inflow_weight, rate.data());
      consume(batch, rate.data());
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
  Pack* records = records_[0] + schedule_.first_record[batch];
  for (int edge = 0; edge < points.edge_count; ++edge, records += lanes * length) {
    scatter_records(&states[edge * per_edge], length, records, consecutive_records(length));
  }
}

/// The requests for later batches are spread over the arithmetic, as few can be under way at once.
void Residual::finish(int index, const Field& u, double time, const Touched& touched, Pack* rate) {
  const int batch = schedule_.finished[index];
  const int later =
      schedule_.finished[std::min<int>(index + finish_lead, schedule_.finished.size() - 1)];
  const auto fetch = [&](const Field* field) {
    if (field != nullptr && field != &u) field->prefetch(later);
  };
  const PointSet& points = space_->points(batch);
  const Metric& metric = space_->metric(batch);
  const int length = faces_.record_length();
  const int per_edge = points.edge_points * space_->variables();
  PointBuffer states;
  FluxBuffer fluxes;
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
  const Pack* records = records_[0] + schedule_.first_record[batch];
  for (int edge = 0; edge < points.edge_count; ++edge, records += lanes * length) {
    gather_records(records, consecutive_records(length), length, edge_fluxes + edge * per_edge,
                   [scale = metric.inverse_area](Pack flux) { return scale * flux; });
  }
  fetch(touched[1]);
  if (later + 8 * trace_lead < traced_) u.prefetch(later);  // It has waited, and left the cache.
  space_->weak_divergence(batch, fluxes.data(), rate);
}

}  // namespace machstem
