add_library(osier_kernels STATIC
  condensed_kernels.cpp coupled_jacobian.cpp coupled_residual.cpp face_kernels.cpp
  mesh_motion_kernels.cpp transfer.cpp
  cell/batches.cpp
  patch/patch_apply.cpp patch/patch_build.cpp patch/patch_tables.cpp patch/slot_plan.cpp)
target_link_libraries(osier_kernels PUBLIC osier_core PRIVATE Kokkos::kokkos)
