add_library(osier_solvers STATIC
  algebra/aggregation_cycle.cpp algebra/algebraic_multigrid.cpp algebra/block_pattern.cpp algebra/node_graph.cpp algebra/arnoldi.cpp algebra/basis.cpp algebra/bicgstab.cpp
  algebra/boomer_amg.cpp algebra/fgmres.cpp algebra/field_cycles.cpp algebra/hypre_ilut.cpp
  algebra/incomplete_lu.cpp algebra/inverse.cpp algebra/krylov_inverse.cpp algebra/mumps.cpp
  algebra/parallel_matrix.cpp algebra/schwarz.cpp algebra/site_graph.cpp algebra/sparse_matrix.cpp
  algebra/stabilization.cpp
  fsi/boundary_conditions.cpp fsi/coupled_system.cpp fsi/developed_flow.cpp fsi/distribution.cpp
  fsi/domain.cpp fsi/face_conditions.cpp fsi/immersed_body.cpp fsi/inlets.cpp
  fsi/jacobian_assembly.cpp fsi/level.cpp fsi/mesh_fitting.cpp fsi/mesh_stiffness.cpp
  fsi/numbering.cpp fsi/outlets.cpp fsi/point_location.cpp fsi/scales.cpp fsi/sealed_bodies.cpp
  fsi/bodies.cpp fsi/chambers.cpp fsi/driving_speeds.cpp fsi/held_nodes.cpp
  fsi/materials.cpp fsi/overlaps.cpp
  fsi/rest_pressure.cpp fsi/seams.cpp fsi/thin_walls.cpp fsi/ties.cpp fsi/well_posed.cpp
  multigrid/algebraic_method.cpp multigrid/native_cycle.cpp multigrid/native_graph.cpp
  immersed/block_diagonal.cpp immersed/conditions.cpp immersed/intersection_coupling.cpp
  immersed/nodal_coupling.cpp immersed/placement.cpp immersed/seal.cpp immersed/solid.cpp
  multigrid/assembled_solver.cpp multigrid/coarse_choice.cpp multigrid/coarse_solver.cpp
  multigrid/flow_level.cpp multigrid/low_order_matrix.cpp multigrid/low_order_sites.cpp
  multigrid/low_order_space.cpp multigrid/mesh_level.cpp multigrid/multigrid_method.cpp
  multigrid/lumped_correction.cpp multigrid/patch_selection.cpp multigrid/v_cycle.cpp
  nonlinear/history.cpp nonlinear/newton.cpp nonlinear/scheme.cpp nonlinear/steady.cpp
  nonlinear/kinks.cpp nonlinear/stepper.cpp
  output/drawing.cpp output/host_solution.cpp output/immersed_solution.cpp output/monitors.cpp
  output/forces.cpp output/mass_balance.cpp output/nodal_fields.cpp output/output_mesh.cpp
  published/agglomeration.cpp published/assembled_method.cpp published/block_amg.cpp
  published/direct_method.cpp published/geometric.cpp published/interface_iteration.cpp
  published/one_level.cpp published/rows.cpp published/splitting.cpp published/subdomains.cpp
  published/suitability.cpp
  simulation/check.cpp simulation/checkpoint.cpp simulation/choice.cpp simulation/direct_fallback.cpp simulation/initial_state.cpp
  simulation/simulation.cpp simulation/sizing.cpp simulation/state_table.cpp
  simulation/remedies.cpp simulation/simulation_parts.cpp simulation/traps.cpp)
target_link_libraries(osier_solvers PUBLIC osier_kernels PRIVATE Kokkos::kokkos osier::hypre)
if(TARGET osier::MUMPS)
  target_link_libraries(osier_solvers PRIVATE osier::MUMPS)
  set_source_files_properties(algebra/mumps.cpp PROPERTIES COMPILE_DEFINITIONS OSIER_WITH_MUMPS)
endif()
