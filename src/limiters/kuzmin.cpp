#include "limiters/hierarchical.hpp"

namespace machstem {
namespace {

template <class BoundsKind>
std::unique_ptr<Limiter> make_hierarchical(const Space& space, const Section& table) {
  table.choice("variables", {"conserved"}, "conserved");
  return std::make_unique<HierarchicalLimiter>(
      space,
      std::make_unique<BoundsKind>(space.grid(), HierarchicalLimiter::bounded_values(space)));
}

}  // namespace

std::unique_ptr<Limiter> make_kuzmin(const Space& space, const Section& table) {
  return make_hierarchical<VertexBounds>(space, table);
}

/// Barth and Jespersen's limiter differs from Kuzmin's in its bounds alone.
std::unique_ptr<Limiter> make_barth_jespersen(const Space& space, const Section& table) {
  return make_hierarchical<EdgeNeighbourBounds>(space, table);
}

}  // namespace machstem
