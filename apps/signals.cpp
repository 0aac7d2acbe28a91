#include "apps/signals.hpp"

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

}  // namespace

void catch_signals() {
  handle_stop_signals(note_signal);
  std::signal(SIGXFSZ, SIG_IGN);
  // The signal that stops a job may also end the reader of its log.
  std::signal(SIGPIPE, SIG_IGN);
}

void release_stop_signals() {
  handle_stop_signals(SIG_DFL);
  if (received != 0) std::raise(received);
}

int stop_signal() { return received; }

}  // namespace osier
