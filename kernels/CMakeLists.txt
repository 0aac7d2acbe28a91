add_library(osier_kernels STATIC
  condensed_kernels.cpp coupled_jacobian.cpp coupled_residual.cpp face_kernels.cpp
  mesh_motion_kernels.cpp transfer.cpp
  cell/batches.cpp
  immersed/elasticity.cpp immersed/linear_cells.cpp immersed/links.cpp immersed/overlap_links.cpp
  immersed/point_links.cpp
  patch/patch_factors.cpp patch/patch_tables.cpp patch/slot_plan.cpp patch/solo_apply.cpp
  patch/solo_build.cpp patch/team_apply.cpp patch/team_build.cpp)
target_link_libraries(osier_kernels PUBLIC osier_core PRIVATE Kokkos::kokkos)

# Leaves the PTX for perf/gpu_resources.py.
if(CUDA IN_LIST Kokkos_DEVICES AND NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/nvcc)
  target_compile_options(osier_kernels PRIVATE --keep --keep-dir=${CMAKE_CURRENT_BINARY_DIR}/nvcc)
endif()
