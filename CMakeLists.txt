cmake_minimum_required(VERSION 3.20)
project(Osier VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Monolithic, matrix-free fluid-structure interaction")

option(OSIER_NATIVE "Use every instruction of this machine's processor" OFF)
option(OSIER_TESTS "Build the tests" OFF)
option(OSIER_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/Dependencies.cmake)
include(cmake/Flags.cmake)

add_subdirectory(core)
add_subdirectory(kernels)
add_subdirectory(solvers)
add_subdirectory(apps)
if(OSIER_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
