set(kokkos_sources
  constraints.cpp space.cpp
  io/vtk.cpp mesh/local_mesh.cpp mesh/migration.cpp
  parallel/box_tree.cpp parallel/team.cpp parallel/device_lists.cpp parallel/halo.cpp
  parallel/host_loop.cpp parallel/runtime.cpp parallel/schedule.cpp parallel/sharing.cpp)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources ${kokkos_sources})

# Kept apart because it needs no Kokkos, and so no GPU compiler.
add_library(osier_core_host STATIC ${sources})
target_link_libraries(osier_core_host
  PUBLIC osier_flags MPI::MPI_CXX fmt::fmt
  PRIVATE osier::METIS HDF5::HDF5 nanoflann::nanoflann pugixml::pugixml ZLIB::ZLIB
          osier::LZ4 LibLZMA::LibLZMA osier::netCDF)

add_library(osier_core STATIC ${kokkos_sources})
target_link_libraries(osier_core PUBLIC osier_core_host PRIVATE Kokkos::kokkos)
