#include "time/implicit/freezing.hpp"

namespace machstem {
namespace {

/// The share halves after so many steps in which the limiter has kept the residual from halving.
constexpr int patience = 4;
constexpr double least_share = 0.125;
/// The limiter is to blame if moving its factors raises the residual by this much.
constexpr double limiter_dominates = 2;
constexpr int frozen_patience = 12;

}  // namespace

void Freezing::change_share(double share) {
  share_ = share;
  mark_ = std::numeric_limits<double>::max();
  idle_steps_ = 0;
}

std::string Freezing::observe(double before, double after) {
  if (after < mark_) {
    mark_ = 0.5 * after;
    idle_steps_ = 0;
    return {};
  }
  if (is_frozen()) return ++idle_steps_ < frozen_patience ? std::string() : thaw();
  if (after < limiter_dominates * before || ++idle_steps_ < patience) return {};
  change_share(share_ > least_share ? 0.5 * share_ : 0);
  return is_frozen() ? "the limiter keeps the residual from falling, so its factors are now frozen"
                     : "";
}

std::string Freezing::thaw() {
  if (!is_frozen()) return {};
  has_thawed_ = true;
  change_share(2 * least_share);
  return "the frozen factors do not suit the flow, so the limiter may lower them again";
}

}  // namespace machstem
