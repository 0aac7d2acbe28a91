#include "apps/case/materials.hpp"

#include <fmt/core.h>

#include <cmath>

namespace osier {
namespace {

void read_region(const Section& section, int dim, Region& region) {
  region.origin = section.origin();
  if (region.groups.empty()) region.groups = section.groups("region");
  region.density = section.number("density");
  if (region.density < 0) section.fail("density", "cannot be negative.");
  region.gravity = section.vector_field("gravity", dim);
}

std::optional<double> read_shear_modulus(const Section& section, double poisson_ratio) {
  if (section.has("shear_modulus") && section.has("youngs_modulus")) {
    section.fail("youngs_modulus", "and shear_modulus both set the stiffness. Give only one.");
  }
  if (section.has("shear_modulus")) return section.positive("shear_modulus");
  if (!section.has("youngs_modulus")) return std::nullopt;
  return section.positive("youngs_modulus") / (2 * (1 + poisson_ratio));
}

CarreauYasuda read_thinning(const Section& section, double at_rest) {
  section.allow_only({"infinite_shear_viscosity", "time", "n", "a"});
  section.set_default("a", 2.0);
  return {section.within("infinite_shear_viscosity", 0, at_rest), section.within("time", 0),
          section.positive("n"), section.positive("a")};
}

/// The constants of a model that needs no fluid to hold its volume.
void read_elasticity(const Section& section, SolidRegion& solid) {
  const bool two_constants = solid.model == "mooney-rivlin";
  if (two_constants) section.set_default("poisson_ratio", 0.5);
  solid.poisson_ratio = section.number("poisson_ratio");
  if (solid.poisson_ratio <= -1 || solid.poisson_ratio > 0.5) {
    section.fail("poisson_ratio",
                 fmt::format("must be above -1 and at most 0.5, not {:g}.", solid.poisson_ratio));
  }
  const auto modulus = read_shear_modulus(section, solid.poisson_ratio);
  if (!two_constants) {
    for (const char* key : {"c1", "c2"}) {
      if (section.has(key)) section.fail(key, "belongs to the model \"mooney-rivlin\" only.");
    }
    if (!modulus) section.fail(R"(needs the key "shear_modulus" or "youngs_modulus".)");
    solid.shear_modulus = *modulus;
    return;
  }
  solid.c2 = section.number("c2");
  solid.shear_modulus = 2 * (section.number("c1") + solid.c2);
  if (solid.shear_modulus <= 0) section.fail("c1", "plus c2 must be positive.");
  if (modulus && std::abs(*modulus / solid.shear_modulus - 1) > 1e-6) {
    section.fail(
        fmt::format("has a shear modulus of {:g}, but 2 (c1 + c2) is {:g}. Give only c1 and c2.",
                    *modulus, solid.shear_modulus));
  }
}

}  // namespace

FluidRegion read_fluid(const Section& section, int dim) {
  section.allow_only({"region", "density", "viscosity", "gravity", "carreau_yasuda",
                      "stabilization", "convection"});
  FluidRegion fluid;
  read_region(section, dim, fluid);
  fluid.viscosity = section.positive("viscosity");
  if (section.has("carreau_yasuda")) {
    fluid.thinning = read_thinning(section.table("carreau_yasuda"), fluid.viscosity);
  }
  section.set_default("stabilization", "auto");
  const size_t stabilization = section.choice("stabilization", {"auto", "none", "streamline"});
  fluid.may_be_stabilized = stabilization == 0;
  fluid.stabilized = stabilization == 2;
  section.set_default("convection", true);
  fluid.convection = section.flag("convection");
  return fluid;
}

SolidRegion read_solid(const Section& section, int dim) {
  section.allow_only({"region", "model", "density", "shear_modulus", "youngs_modulus",
                      "poisson_ratio", "c1", "c2", "gravity"});
  SolidRegion solid;
  read_region(section, dim, solid);
  solid.model = solid_models()[section.choice("model", solid_models())];
  read_elasticity(section, solid);
  return solid;
}

SolidRegion read_immersed_material(const Section& section, const InputMesh& mesh) {
  SolidRegion solid;
  if (!section.has("region")) {
    for (const Group& group : mesh.regions) solid.groups.push_back(group.name);
  }
  read_region(section, mesh.mesh.dim, solid);
  solid.model = immersed_models()[section.choice("model", immersed_models())];
  const bool is_linear = solid.model == "linear";
  const bool is_exponential = solid.model == "exponential";
  const auto refuse_unless = [&](bool has_meaning, const std::vector<const char*>& keys) {
    for (const char* key : keys) {
      if (has_meaning || !section.has(key)) continue;
      section.fail(key, fmt::format(R"(has no meaning for the model "{}".)", solid.model));
    }
  };
  refuse_unless(is_linear, {"kappa"});
  refuse_unless(is_exponential, {"gamma", "eta"});
  refuse_unless(!is_linear && !is_exponential,
                {"shear_modulus", "youngs_modulus", "poisson_ratio", "c1", "c2"});
  if (is_linear) {
    solid.shear_modulus = section.positive("kappa");
  } else if (is_exponential) {
    solid.shear_modulus = section.positive("gamma");
    solid.c2 = section.within("eta", 0);
  } else {
    read_elasticity(section, solid);
  }
  if (const double nu = solid.poisson_ratio; nu > 0.45 && nu < 0.5) {
    section.context().notices.push_back(
        fmt::format("{} makes lambda {:.3g} times the shear modulus, which locks the linear cells "
                    "of an immersed "
                    "solid. Write 0.5: the fluid then holds its volume",
                    section.origin("poisson_ratio"), 2 * nu / (1 - 2 * nu)));
  }
  return solid;
}

}  // namespace osier
