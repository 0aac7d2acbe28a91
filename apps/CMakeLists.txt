# Runs at every build, and rewrites the header only when the commit has changed.
add_custom_target(osier_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DHEADER=${CMAKE_CURRENT_BINARY_DIR}/osier_commit.hpp
          -P ${PROJECT_SOURCE_DIR}/cmake/WriteCommit.cmake
  BYPRODUCTS ${CMAKE_CURRENT_BINARY_DIR}/osier_commit.hpp)

# The report's script becomes a string in a header.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/surface_view.js)
file(READ report/surface_view.js surface_view_script)
configure_file(report/surface_view.hpp.in surface_view.hpp @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources hypre_abort.cpp main.cpp library/library.cpp)
add_library(osier_apps STATIC ${sources})
add_dependencies(osier_apps osier_commit)
target_include_directories(osier_apps PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(osier_apps
  PUBLIC osier_solvers
  PRIVATE tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json osier::muParser ZLIB::ZLIB)

add_executable(osier hypre_abort.cpp main.cpp)
target_link_libraries(osier PRIVATE osier_apps CLI11::CLI11 osier::hypre)

add_library(osier_library SHARED library/library.cpp)
add_library(Osier::osier ALIAS osier_library)
set_target_properties(osier_library PROPERTIES
  OUTPUT_NAME osier EXPORT_NAME osier VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  UNITY_BUILD OFF)
target_compile_features(osier_library PUBLIC cxx_std_17)
target_include_directories(osier_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(osier_library PUBLIC MPI::MPI_CXX PRIVATE osier_apps)
# A static Kokkos stays inside, where it cannot clash with the caller's.
target_link_options(osier_library PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
