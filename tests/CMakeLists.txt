find_package(GTest REQUIRED)

add_executable(osier_tests
  support/box.cpp support/main.cpp
  core/gmsh_test.cpp core/mesh_test.cpp
  kernels/materials_test.cpp
  solvers/convergence_test.cpp solvers/invariance_test.cpp solvers/jacobian_test.cpp)
target_link_libraries(osier_tests PRIVATE osier_solvers Kokkos::kokkos GTest::gmock)
# The tests' own code is not hot, and builds in half the time this way.
target_compile_options(osier_tests PRIVATE -O1)
add_test(NAME library COMMAND osier_tests --gtest_brief=1)

set(OSIER_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with pytest and meshio")
add_test(NAME program
  COMMAND ${OSIER_PYTHON} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/program)
set_tests_properties(program PROPERTIES ENVIRONMENT
  "OSIER_PROGRAM=$<TARGET_FILE:osier>;OSIER_MPIEXEC=${MPIEXEC_EXECUTABLE}")
