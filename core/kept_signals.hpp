#pragma once

#include <csignal>

namespace osier {

/// METIS, also within MUMPS, takes over SIGTERM while it runs, and puts the handler back as one
/// that fires only once. This holds the signal back from its thread meanwhile, and restores the
/// handler.
class KeptSignals {
 public:
  KeptSignals() {
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &held, &mask_);
    sigaction(SIGTERM, nullptr, &action_);
  }
  ~KeptSignals() {
    sigaction(SIGTERM, &action_, nullptr);
    pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
  }
  KeptSignals(const KeptSignals&) = delete;
  KeptSignals& operator=(const KeptSignals&) = delete;

 private:
  sigset_t mask_{};
  struct sigaction action_ {};
};

}  // namespace osier
