# A project of its own. Build it with the prefix of an installed Osier on CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.21)
project(Stepping LANGUAGES CXX)

find_package(Osier REQUIRED)
add_executable(stepping stepping.cpp)
target_link_libraries(stepping PRIVATE Osier::osier)
