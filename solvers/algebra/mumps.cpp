#include "solvers/algebra/mumps.hpp"

#include "core/kept_signals.hpp"

#ifdef OSIER_WITH_MUMPS

#include <dmumps_c.h>
#include <fmt/core.h>

#include <algorithm>

namespace osier {
namespace {

class Mumps final : public SparseFactors {
 public:
  explicit Mumps(const Communicator& ranks) : ranks_(ranks) {
    data_.par = 1;
    data_.comm_fortran = MPI_Comm_c2f(ranks.handle());
    run(initialize);
    for (const int stream : {1, 2, 3, 4}) control(stream) = 0;
    control(18) = 3;  // every rank brings its own entries
    control(extra_memory_percent) = 40;
  }
  ~Mumps() override { run(finish); }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  void factor(Triplets matrix) override {
    const int pattern_changed = from_one(matrix.rows, rows_) + from_one(matrix.columns, columns_);
    data_.n = static_cast<MUMPS_INT>(matrix.size);
    data_.nnz_loc = static_cast<MUMPS_INT8>(rows_.size());
    data_.irn_loc = rows_.data();
    data_.jcn_loc = columns_.data();
    values_ = std::move(matrix.values);
    data_.a_loc = values_.data();
    if (ranks_.max(pattern_changed) > 0) {
      const KeptSignals signals;
      check(run(analyze));
    }
    // The analysis cannot foresee the pivots that a saddle point delays.
    int status = run(factorize);
    for (int retry = 0; retry < 6 && lacks_workspace(status); ++retry) {
      control(extra_memory_percent) *= 2;
      status = run(factorize);
    }
    check(status);
  }

  void solve(OwnRows& x) override {
    whole_.change(ranks_, x, [&](std::vector<double>& whole) {
      data_.rhs = whole.data();
      data_.nrhs = 1;
      data_.lrhs = data_.n;
      check(run(substitute));
    });
  }

 private:
  enum Job { finish = -2, initialize = -1, analyze = 1, factorize = 2, substitute = 3 };
  static constexpr int extra_memory_percent = 14;

  /// Numbered as in the manual.
  MUMPS_INT& control(int number) { return data_.icntl[number - 1]; }

  int run(Job job) {
    data_.job = job;
    dmumps_c(&data_);
    return data_.infog[0];
  }

  /// Of integers, of numbers, or in the buffers that send and receive.
  static bool lacks_workspace(int status) {
    return status == -8 || status == -9 || status == -17 || status == -20;
  }

  static void check(int status) {
    if (status == -6 || status == -10) throw solver_error("the Jacobian is singular");
    if (status == -5 || status == -7 || status == -13 || lacks_workspace(status)) {
      throw system_error("the direct solver ran out of memory. Use method = \"multigrid\".");
    }
    if (status < 0) throw solver_error(fmt::format("MUMPS failed with error {}", status));
  }

  /// Moves indices into Fortran's convention. Returns one if they differ from those stored.
  static int from_one(std::vector<std::int64_t>& indices, std::vector<MUMPS_INT>& stored) {
    std::vector<MUMPS_INT> shifted(indices.size());
    std::transform(indices.begin(), indices.end(), shifted.begin(),
                   [](std::int64_t i) { return static_cast<MUMPS_INT>(i + 1); });
    indices = std::vector<std::int64_t>();
    shifted.swap(stored);
    return shifted == stored ? 0 : 1;
  }

  Communicator ranks_;
  WholeVector whole_;
  DMUMPS_STRUC_C data_{};
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::vector<double> values_;
};

}  // namespace

std::unique_ptr<SparseFactors> make_mumps(const Communicator& ranks) {
  return std::make_unique<Mumps>(ranks);
}

std::string mumps_version() { return MUMPS_VERSION; }

}  // namespace osier

#else

namespace osier {

std::unique_ptr<SparseFactors> make_mumps(const Communicator& /*ranks*/) {
  throw input_error("this method needs MUMPS, and this Osier was built without it.");
}

std::string mumps_version() { return {}; }

}  // namespace osier

#endif
