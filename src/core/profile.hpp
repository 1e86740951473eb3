#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <functional>
#include <string_view>

namespace machstem {

enum class Phase : std::uint8_t { other, residual, limiter, halo, reduction };
inline constexpr std::array<std::string_view, 5> phase_names{"other", "residual", "limiter", "halo",
                                                             "reduction"};

/// Where the time goes. Time in a nested phase counts for that phase alone.
class Profile {
 public:
  /// Spends its lifetime in one phase.
  class [[nodiscard]] Scope {
   public:
    Scope(Profile& profile, Phase phase)
        : profile_(profile), phase_(phase), outer_(profile.switch_to(phase)) {
      if (profile_.listener) profile_.listener(phase_, true);
    }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() {
      if (profile_.listener) profile_.listener(phase_, false);
      profile_.switch_to(outer_);
    }

   private:
    Profile& profile_;
    Phase phase_;
    Phase outer_;
  };

  Scope enter(Phase phase) { return {*this, phase}; }
  double seconds(Phase phase) const { return seconds_[static_cast<int>(phase)]; }
  void clear() { seconds_ = {}; }

  /// Told when a phase begins (true) and ends (false).
  std::function<void(Phase, bool)> listener;

 private:
  Phase switch_to(Phase next) {
    const auto now = std::chrono::steady_clock::now();
    seconds_[static_cast<int>(current_)] += std::chrono::duration<double>(now - since_).count();
    since_ = now;
    const Phase previous = current_;
    current_ = next;
    return previous;
  }

  std::array<double, phase_names.size()> seconds_{};
  std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
  Phase current_ = Phase::other;
};

}  // namespace machstem
