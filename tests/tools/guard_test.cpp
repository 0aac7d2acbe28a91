#include <gtest/gtest.h>

#include "core/parallel/vector.hpp"

namespace osier::test {
namespace {

// test_gpu_rules.py runs this under the guard, and expects it to crash there.
TEST(ArrayGuard, ReadsAnArrayWithoutCopyingIt) {
  const Vector x = zeros<double>("osier::test::stray", 10'000);
  EXPECT_EQ(to_host(x)[5000], 0);
  std::puts("copied");
  std::fflush(stdout);
  EXPECT_EQ(x.data()[5000], 0);
}

}  // namespace
}  // namespace osier::test
