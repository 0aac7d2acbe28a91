#include <gtest/gtest.h>

#include "core/parallel/runtime.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const osier::Runtime runtime;
  return RUN_ALL_TESTS();
}
