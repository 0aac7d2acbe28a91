#include "apps/signals.hpp"

#include <array>
#include <csignal>
#include <initializer_list>

namespace osier {
namespace {

volatile std::sig_atomic_t received = 0;

void note_signal(int number) {
  received = number;
  if (number == SIGINT) std::signal(SIGINT, SIG_DFL);
}

void handle_stop_signals(void (*handler)(int)) {
  for (const int number : {SIGTERM, SIGUSR1, SIGINT}) std::signal(number, handler);
}

/// These are blocked and only looked at, since METIS swaps handlers while it runs. The handler
/// serves the threads that a library has started before main.
constexpr std::array<int, 2> held_signals{SIGTERM, SIGUSR1};

void hold_signals(int how) {
  sigset_t set;
  sigemptyset(&set);
  for (const int number : held_signals) sigaddset(&set, number);
  pthread_sigmask(how, &set, nullptr);
}

}  // namespace

void catch_signals() {
  hold_signals(SIG_BLOCK);
  handle_stop_signals(note_signal);
  std::signal(SIGXFSZ, SIG_IGN);
  // The signal that stops a job may also end the reader of its log.
  std::signal(SIGPIPE, SIG_IGN);
}

void release_stop_signals() {
  handle_stop_signals(SIG_DFL);
  hold_signals(SIG_UNBLOCK);
  if (received != 0) std::raise(received);
}

int stop_signal() {
  sigset_t pending;
  sigpending(&pending);
  for (const int number : held_signals) {
    if (sigismember(&pending, number) == 1) return number;
  }
  return received;
}

}  // namespace osier
