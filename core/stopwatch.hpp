#pragma once

#include <chrono>
#include <map>
#include <string>
#include <utility>

namespace osier {

/// Wall time by phase. Phases nest, and a moment counts toward the innermost alone.
class Stopwatch {
 public:
  class [[nodiscard]] Scope {
   public:
    Scope(Stopwatch& watch, const char* phase) : watch_(watch), outer_(watch.switch_to(phase)) {}
    ~Scope() { watch_.switch_to(outer_); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Stopwatch& watch_;
    const char* outer_;
  };

  Scope time(const char* phase) { return {*this, phase}; }
  double total() const { return Seconds(Clock::now() - start_).count(); }
  const std::map<std::string, double>& phases() const { return seconds_; }

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;

  const char* switch_to(const char* phase) {
    const auto now = Clock::now();
    seconds_[current_] += Seconds(now - std::exchange(switched_, now)).count();
    return std::exchange(current_, phase);
  }

  Clock::time_point start_ = Clock::now();
  Clock::time_point switched_ = start_;
  const char* current_ = "other";
  std::map<std::string, double> seconds_;
};

}  // namespace osier
