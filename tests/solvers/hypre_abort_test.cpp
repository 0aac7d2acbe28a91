#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <gtest/gtest.h>
#include <sys/resource.h>

#include "solvers/algebra/hypre_session.hpp"

namespace osier {
namespace {

void ask_hypre_for_too_much() {
  const auto session = use_hypre();
  HYPRE_IJVector vector = nullptr;
  HYPRE_IJVectorCreate(MPI_COMM_SELF, 0, 2'000'000'000, &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  const rlimit limit{rlim_t{8} << 30, rlim_t{8} << 30};
  setrlimit(RLIMIT_AS, &limit);
  HYPRE_IJVectorInitialize(vector);
}

TEST(HypreDeathTest, OutOfMemoryIsAFaultOfTheSystem) {
  if (std::getenv("OSIER_SANITIZED") != nullptr) GTEST_SKIP() << "ASan has its own allocator";
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(ask_hypre_for_too_much(), testing::ExitedWithCode(1), "out of memory, in hypre");
}

}  // namespace
}  // namespace osier
