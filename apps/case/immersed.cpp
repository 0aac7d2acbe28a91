#include "apps/case/immersed.hpp"

#include <fmt/core.h>

#include "apps/case/boundaries.hpp"
#include "apps/case/materials.hpp"
#include "apps/case/mesh.hpp"

namespace osier {
namespace {

Boundary read_immersed_boundary(const Section& section, const std::string& group, int dim) {
  section.allow_only({"type", "displacement", "traction"});
  if (section.keys().empty()) section.fail("is empty. A free face needs no entry.");
  if (section.has("type")) section.choice("type", {"wall", "slip"});
  Boundary entry = read_boundary(section, group, dim);
  for (const ScalarField& component : entry.displacement) {
    if (!component)
      section.fail("displacement", "cannot have a free component on an immersed solid.");
  }
  return entry;
}

PointLoad read_point_load(const Section& section, int dim) {
  section.allow_only({"point", "force"});
  if (!section.has("force")) section.fail("needs the key \"force\".");
  return {section.origin(), section.point("point", dim), section.vector_field("force", dim)};
}

}  // namespace

void read_immersed(const Section& section, Problem& problem) {
  section.allow_only({"file",    "refine",   "scale",         "snap",           "region",
                      "model",   "density",  "shear_modulus", "youngs_modulus", "poisson_ratio",
                      "c1",      "c2",       "kappa",         "gamma",          "eta",
                      "gravity", "position", "coupling",      "preconditioner", "boundary",
                      "load",    "seal"});
  if (!problem.fluid) section.fail("needs a [fluid] to lie in.");
  if (!problem.solids.empty()) {
    section.fail("needs a fluid whose mesh stands still, and so cannot go with a [solid].");
  }
  if (problem.mesh.element != Element::split) {
    section.fail(fmt::format("needs a fluid with element = \"split\", and not \"{}\".",
                             element_name(problem.mesh.element)));
  }
  if (problem.geometry != Geometry::plane_strain)
    section.fail("cannot go with a mesh.geometry other than \"plane-strain\".");
  for (const Boundary& entry : problem.boundaries) {
    if (!entry.motion.empty() || !entry.periodic.empty()) {
      section.fail(fmt::format("cannot go with the {} of \"{}\".",
                               entry.motion.empty() ? "periodic faces" : "motion", entry.group));
    }
  }
  if (!problem.time) section.fail("needs a [time] table; there is no steady solve for it.");
  if (problem.solver.one_pass) section.fail("would lose its stiffness with one_pass = true.");

  auto immersed = std::make_shared<Immersed>();
  Problem& solid = immersed->solid;
  solid.is_immersed = true;
  section.set_default("refine", problem.refine);
  read_mesh_file(section, {section}, section.table("boundary"), solid);
  const int dim = problem.mesh.mesh.dim;
  if (solid.mesh.mesh.dim != dim) {
    section.fail("file",
                 fmt::format("is a {}D mesh, and the fluid's is {}D.", solid.mesh.mesh.dim, dim));
  }
  solid.time = problem.time;
  section.set_default("density", problem.fluid->density);
  solid.solids.push_back(read_immersed_material(section, solid.mesh));
  const Section boundaries = section.table("boundary");
  for (const std::string& group : boundaries.keys()) {
    solid.boundaries.push_back(read_immersed_boundary(boundaries.table(group), group, dim));
  }
  const Section loads = section.table("load");
  for (const std::string& name : loads.keys()) {
    immersed->loads.push_back(read_point_load(loads.table(name), dim));
  }
  immersed->position = section.vector_field("position", dim);

  section.set_default("coupling", "nodal");
  immersed->by_intersection = section.choice("coupling", {"nodal", "intersection"}) == 1;
  if (immersed->by_intersection && dim == 3) {
    section.fail("coupling", R"(cannot be "intersection" in 3D. Use "nodal".)");
  }
  section.set_default("preconditioner", "block-triangular");
  immersed->block_diagonal =
      section.choice("preconditioner", {"block-triangular", "block-diagonal"}) == 1;
  section.set_default("seal", true);
  immersed->sealed = section.flag("seal");
  problem.immersed = std::move(immersed);
}

}  // namespace osier
