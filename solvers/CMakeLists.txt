add_library(osier_solvers STATIC
  newton.cpp simulation.cpp sizing.cpp steady.cpp well_posed.cpp
  discrete/boundary_conditions.cpp discrete/coupled_system.cpp discrete/distribution.cpp
  discrete/domain.cpp
  discrete/developed_flow.cpp discrete/face_conditions.cpp discrete/inlets.cpp discrete/level.cpp
  discrete/mesh_fitting.cpp discrete/mesh_stiffness.cpp discrete/outlets.cpp discrete/scales.cpp
  discrete/point_location.cpp discrete/sealed_bodies.cpp
  discrete/immersed/body.cpp discrete/immersed/conditions.cpp
  discrete/immersed/intersection_coupling.cpp discrete/immersed/nodal_coupling.cpp
  discrete/immersed/placement.cpp discrete/immersed/seal.cpp discrete/immersed/solid.cpp
  linear/arnoldi.cpp linear/assembled_solver.cpp linear/basis.cpp linear/bicgstab.cpp
  linear/direct_method.cpp linear/fgmres.cpp linear/hypre_ilut.cpp linear/jacobian_assembly.cpp
  linear/mumps.cpp linear/numbering.cpp linear/outlet_correction.cpp linear/parallel_matrix.cpp
  linear/sparse_matrix.cpp
  algebraic/aggregation_cycle.cpp algebraic/boomer_amg.cpp algebraic/field_cycles.cpp
  algebraic/incomplete_lu.cpp algebraic/krylov_inverse.cpp
  algebraic/inverse.cpp algebraic/schwarz.cpp algebraic/site_graph.cpp algebraic/stabilization.cpp
  methods/agglomeration.cpp methods/block_diagonal.cpp
  methods/assembled_method.cpp methods/block_amg.cpp methods/choice.cpp methods/geometric.cpp
  methods/interface_iteration.cpp methods/one_level.cpp methods/rows.cpp methods/splitting.cpp
  methods/subdomains.cpp methods/suitability.cpp
  multigrid/coarse_choice.cpp multigrid/coarse_solver.cpp multigrid/flow_level.cpp
  multigrid/low_order_matrix.cpp multigrid/low_order_sites.cpp multigrid/low_order_space.cpp
  multigrid/mesh_level.cpp multigrid/multigrid_method.cpp
  multigrid/patch_selection.cpp multigrid/v_cycle.cpp
  output/drawing.cpp output/host_solution.cpp output/immersed_solution.cpp output/monitors.cpp
  output/nodal_fields.cpp
  time/checkpoint.cpp time/history.cpp time/initial_state.cpp time/scheme.cpp
  time/state_table.cpp time/stepper.cpp)
target_link_libraries(osier_solvers PUBLIC osier_kernels PRIVATE Kokkos::kokkos osier::hypre)
if(TARGET osier::MUMPS)
  target_link_libraries(osier_solvers PRIVATE osier::MUMPS)
  set_source_files_properties(linear/mumps.cpp PROPERTIES COMPILE_DEFINITIONS OSIER_WITH_MUMPS)
endif()
