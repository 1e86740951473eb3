#pragma once

#include <limits>
#include <string>

namespace machstem {

/// Decides how closely a steady run's factors follow the limiter. Limiters switch back and forth
/// for ever, so once they alone hold the residual up, the factors slow down and then freeze.
class Freezing {
 public:
  /// The share of the way that a factor goes after a step, if it is to fall, and to rise.
  double down() const { return share_; }
  double up() const { return has_thawed_ ? 0 : share_; }
  bool is_frozen() const { return share_ == 0; }

  /// Takes the residual after a step, before and after the factors have moved. Returns what the
  /// log should say, if anything.
  std::string observe(double before, double after);
  /// For trouble with frozen factors: they move again, but only down. Returns the same.
  std::string thaw();

 private:
  void change_share(double share);

  double share_ = 0.5;
  bool has_thawed_ = false;
  /// The residual that counts as progress, and the steps since there was some.
  double mark_ = std::numeric_limits<double>::max();
  int idle_steps_ = 0;
};

}  // namespace machstem
