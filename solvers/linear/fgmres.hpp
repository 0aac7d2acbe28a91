#pragma once

#include <vector>

#include "solvers/linear/arnoldi.hpp"

namespace osier {

struct LinearResult {
  int iterations;
  /// The final residual over the first.
  double reduction;
};

/// Flexible GMRES with restarts. Its basis is allocated as it grows, and kept for the next solve.
class Fgmres {
 public:
  Fgmres(const Communicator& ranks, int size, LinearMap<double> apply,
         LinearMap<double> precondition);

  /// Starts on A x = b, where |b| = `norm` > 0. Returns M^-1 b / |b|, which `solve` goes on from.
  const Vector& start(const Vector& b, double norm);

  /// Solves, from a zero guess, the system that was started last.
  LinearResult solve(const Vector& x, double tolerance, int max_iterations);

 private:
  const Vector& grown(std::vector<Vector>& vectors, size_t i) const;
  /// Adds to x the best correction from one Krylov space, and updates `result`.
  void cycle(const Vector& x, double target, int max_iterations, LinearResult& result);

  Communicator ranks_;
  int size_;
  LinearMap<double> apply_;
  LinearMap<double> precondition_;
  Vector b_;
  double norm_ = 0;
  std::vector<Vector> basis_;
  std::vector<Vector> directions_;
};

}  // namespace osier
