#pragma once

#include "core/io/vtk.hpp"
#include "solvers/output/host_solution.hpp"

namespace osier {

/// The solution as ParaView shows it. Pressure and stress jump between cells, so each node gets the
/// mean of its cells; on the interface that is the fluid's pressure and the solid's stress.
VtkFields nodal_fields(const HostSolution& solution);

}  // namespace osier
