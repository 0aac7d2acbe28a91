#pragma once

#include <memory>

#include "core/io/notes.hpp"
#include "solvers/nonlinear/observer.hpp"

namespace osier {

class CoupledSystem;

/// Steers a run that seeks its periodic state there, by feeding or draining the outlets' networks
/// and, through their ports, the elastic wall. It does nothing in any other run.
///
/// It is a defect correction with the LumpedCase, whose wall it fits to the run. The defect is what
/// the run has come to, less what the model makes of the same past period. The model's periodic
/// state with that defect is the aim, so the model's errors only slow the approach. That happens
/// within a beat, so that the next one starts right.
class BeatCorrection {
 public:
  /// Goes on from what `save` has left in the notes, if anything.
  BeatCorrection(CoupledSystem& system, Observer& observer, const Notes& saved);
  ~BeatCorrection();

  /// With the system at the solution of a substep. Collective.
  void add_step(double length);
  void save(Notes& notes) const;

 private:
  class Steering;
  std::unique_ptr<Steering> steering_;
};

}  // namespace osier
