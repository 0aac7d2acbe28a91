# Runs at every build, and rewrites the header only when the commit has changed.
add_custom_target(osier_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DHEADER=${CMAKE_CURRENT_BINARY_DIR}/osier_commit.hpp
          -P ${PROJECT_SOURCE_DIR}/cmake/WriteCommit.cmake
  BYPRODUCTS ${CMAKE_CURRENT_BINARY_DIR}/osier_commit.hpp)

add_library(osier_apps STATIC
  check.cpp console.cpp monitor_table.cpp output_folder.cpp periodic.cpp run.cpp signals.cpp
  summary.cpp time_loop.cpp version.cpp
  case/boundaries.cpp case/case.cpp case/case_text.cpp case/document.cpp case/formula.cpp
  case/immersed.cpp case/materials.cpp case/mesh.cpp case/monitors.cpp case/quoting.cpp
  case/section.cpp case/solver.cpp case/tables.cpp case/transient.cpp
  report/html.cpp report/image.cpp report/page.cpp report/plot.cpp
  survey/listing.cpp survey/roles.cpp survey/starter_case.cpp survey/survey.cpp)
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
