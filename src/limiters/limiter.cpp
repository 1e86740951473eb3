#include "limiters/limiter.hpp"

#include <algorithm>

namespace machstem {

std::unique_ptr<Limiter> make_kuzmin(const Space&, const Section&);
std::unique_ptr<Limiter> make_barth_jespersen(const Space&, const Section&);
std::unique_ptr<Limiter> make_moe(const Space&, const Section&);

Registry<LimiterFactory>& limiters() {
  static Registry<LimiterFactory> registry{
      {"none", "no limiting, apart from positivity", nullptr},
      {"kuzmin", "hierarchical bounds from the patch of cells at each vertex", make_kuzmin},
      {"barth-jespersen", "hierarchical bounds from the edge neighbours", make_barth_jespersen},
      {"moe", "Moe, Rossmanith and Seal: bounds from the neighbours' point values", make_moe},
  };
  return registry;
}

std::string limiter_name(const Section& table) {
  return limiters().choose(table, "name", "kuzmin").name;
}

std::unique_ptr<Limiter> make_limiter(const Space& space, const Section& table) {
  table.tolerate({"alpha", "bounds", "cutoff", "neighbours", "variables"});
  const LimiterFactory& make = limiters().choose(table, "name", limiter_name(table)).value;
  return make ? make(space, table) : nullptr;
}

Pack limit_lanes(Limiter& limiter, const Space& space, int batch, Mask wanted, Pack* modes) {
  if (!any(wanted)) return 1.0;
  if (all(wanted)) return limiter.limit(batch, modes);
  ModeBuffer limited;
  std::copy_n(modes, space.width(), limited.data());
  const Pack factor = limiter.limit(batch, limited.data());
  for (int i = 0; i < space.width(); ++i) modes[i] = select(wanted, limited[i], modes[i]);
  return select(wanted, factor, 1.0);
}

}  // namespace machstem
