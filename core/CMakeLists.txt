# Kept apart because it needs no Kokkos, and so no GPU compiler.
add_library(osier_core_host STATIC
  periodic_signal.cpp text.cpp
  io/archive.cpp io/encoding.cpp io/file.cpp io/foreign_formats.cpp io/gmsh.cpp io/waveform.cpp
  mesh/blending.cpp mesh/cell_builder.cpp mesh/cell_map.cpp mesh/contacts.cpp mesh/element_shape.cpp
  mesh/cutting.cpp mesh/input_mesh.cpp mesh/mesh.cpp mesh/native_builder.cpp
  mesh/quadrature.cpp mesh/reference_cell.cpp mesh/shape.cpp mesh/subdivision.cpp mesh/ordering.cpp mesh/point_search.cpp mesh/snapping.cpp
  mesh/unfolding.cpp mesh/validity.cpp
  parallel/communicator.cpp parallel/control_groups.cpp parallel/memory.cpp)
target_link_libraries(osier_core_host
  PUBLIC osier_flags MPI::MPI_CXX fmt::fmt PRIVATE osier::METIS HDF5::HDF5 nanoflann::nanoflann)

add_library(osier_core STATIC
  constraints.cpp space.cpp
  io/vtk.cpp mesh/local_mesh.cpp mesh/migration.cpp
  parallel/box_tree.cpp parallel/team.cpp parallel/device_lists.cpp parallel/halo.cpp
  parallel/host_loop.cpp parallel/runtime.cpp parallel/schedule.cpp parallel/sharing.cpp)
target_link_libraries(osier_core PUBLIC osier_core_host PRIVATE Kokkos::kokkos)
