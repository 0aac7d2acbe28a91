#include "solvers/linear/fgmres.hpp"

#include <utility>

#include "solvers/linear/basis.hpp"

namespace osier {
namespace {

constexpr size_t restart_length = max_basis_size - 1;
/// One pass of Gram-Schmidt loses orthogonality like the inverse square of the reduction.
constexpr double least_reduction_for_one_pass = 1e-6;

/// The small least-squares problem of GMRES, kept triangular by Givens rotations.
class LeastSquares {
 public:
  explicit LeastSquares(double first_residual) : rhs_{first_residual} {}

  double residual() const { return std::abs(rhs_.back()); }

  /// Takes the next column of the Hessenberg matrix.
  void append(std::vector<double> column) {
    const size_t j = columns_.size();
    for (size_t i = 0; i < j; ++i) rotate(rotations_[i], column[i], column[i + 1]);
    const double length = std::hypot(column[j], column[j + 1]);
    rotations_.push_back({column[j] / length, column[j + 1] / length});
    column[j] = length;
    rhs_.push_back(0);
    rotate(rotations_[j], rhs_[j], rhs_[j + 1]);
    columns_.push_back(std::move(column));
  }

  std::vector<double> solution() const {
    std::vector<double> y(rhs_.begin(), rhs_.end() - 1);
    for (size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

 private:
  struct Rotation {
    double cosine;
    double sine;
  };

  static void rotate(const Rotation& by, double& a, double& b) {
    const double first = by.cosine * a + by.sine * b;
    b = by.cosine * b - by.sine * a;
    a = first;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<Rotation> rotations_;
  std::vector<double> rhs_;
};

}  // namespace

Fgmres::Fgmres(const Communicator& ranks, int size, LinearMap<double> apply,
               LinearMap<double> precondition)
    : ranks_(ranks), size_(size), apply_(std::move(apply)), precondition_(std::move(precondition)) {
  basis_.reserve(restart_length + 1);
  directions_.reserve(restart_length);
}

const Vector& Fgmres::grown(std::vector<Vector>& vectors, size_t i) const {
  if (i == vectors.size()) vectors.push_back(uninitialized<double>("osier::fgmres::vector", size_));
  return vectors[i];
}

const Vector& Fgmres::start(const Vector& b, double norm) {
  if (basis_.empty()) reserve_reduction_space(b);
  b_ = b;
  norm_ = norm;
  assign(grown(basis_, 0), 1 / norm, b);
  precondition_(basis_[0], grown(directions_, 0));
  return directions_[0];
}

void Fgmres::cycle(const Vector& x, double target, int max_iterations, LinearResult& result) {
  LeastSquares problem(result.reduction * norm_);
  const int passes = target < least_reduction_for_one_pass * problem.residual() ? 2 : 1;
  for (size_t j = 0;; ++j) {
    // Room is made between iterations, and only the first time that a solve goes so deep.
    const Vector& w = grown(basis_, j + 1);
    const Vector& direction = grown(directions_, j);
    const ProfilingRegion region("osier::krylov::iteration");
    if (j > 0) precondition_(basis_[j], direction);
    apply_(direction, w);
    std::vector<double> column = orthogonalize(ranks_, basis_, j + 1, w, passes);
    const double length = column.back();
    problem.append(std::move(column));
    ++result.iterations;
    if (!(problem.residual() > target) || result.iterations >= max_iterations ||
        j + 1 == restart_length) {
      break;
    }
    assign(w, 1 / length, w);
  }
  add_combination(x, problem.solution(), directions_);
  result.reduction = problem.residual() / norm_;
}

LinearResult Fgmres::solve(const Vector& x, double tolerance, int max_iterations) {
  set_zero(x);
  LinearResult result{0, 1};
  while (true) {
    const double before = result.reduction;
    cycle(x, tolerance * norm_, max_iterations, result);
    // A whole cycle without progress will only repeat itself.
    if (!(result.reduction > tolerance && result.reduction < 0.9 * before) ||
        result.iterations >= max_iterations) {
      return result;
    }
    apply_(x, basis_[0]);
    combine(-1, basis_[0], 1, b_);
    const double residual = norm(ranks_, basis_[0]);
    result.reduction = residual / norm_;
    assign(basis_[0], 1 / residual, basis_[0]);
    precondition_(basis_[0], directions_[0]);
  }
}

}  // namespace osier
