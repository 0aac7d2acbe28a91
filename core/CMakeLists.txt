add_library(osier_core STATIC
  constraints.cpp space.cpp text.cpp
  io/file.cpp io/gmsh.cpp io/vtk.cpp
  mesh/cell_map.cpp mesh/input_mesh.cpp mesh/local_mesh.cpp mesh/mesh.cpp mesh/ordering.cpp
  parallel/communicator.cpp parallel/halo.cpp parallel/runtime.cpp parallel/schedule.cpp)
target_link_libraries(osier_core
  PUBLIC osier_flags MPI::MPI_CXX fmt::fmt
  PRIVATE Kokkos::kokkos osier::METIS)
