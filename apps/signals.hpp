#pragma once

namespace osier {

/// From now on SIGTERM, SIGUSR1 and a first SIGINT only leave a request to stop, and a limit on the
/// size of files makes a write fail rather than the program. Call it before any thread starts.
void catch_signals();
/// Undoes that for the requests to stop, and obeys one that has come.
void release_stop_signals();
/// The signal that asked this process to stop, or zero.
int stop_signal();

}  // namespace osier
