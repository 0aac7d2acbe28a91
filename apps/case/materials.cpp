#include "apps/case/materials.hpp"

#include <fmt/core.h>

#include <cmath>

#include "apps/case/elasticity.hpp"

namespace osier {
namespace {

void read_region(const Section& section, int dim, Region& region) {
  region.origin = section.origin();
  if (region.groups.empty()) region.groups = section.groups("region");
  region.gravity = section.vector_field("gravity", dim);
}

double read_density(const Section& section) {
  const double density = section.number("density");
  if (density < 0) section.fail("density", "cannot be negative.");
  return density;
}

void read_fibres(const Section& section, const StiffeningModel& model, int dim,
                 SolidRegion& solid) {
  if (section.has("fibres") == section.has("fibre_angle"))
    section.fail(R"(needs either the key "fibres" or "fibre_angle".)");
  if (section.has("fibre_angle")) {
    solid.fibre_angle = [degrees = section.function_of_place("fibre_angle")](
                            const Point& at, double) { return degrees(at, 0) * M_PI / 180; };
    return;
  }
  solid.fibres = section.line_fields("fibres", dim);
  if (solid.fibres.size() >= model.least_fibres && solid.fibres.size() <= model.most_fibres) return;
  section.fail("fibres",
               fmt::format(R"(must list {} for the model "{}", and not {}.)",
                           model.least_fibres == 2  ? "two directions, the fibre's and the sheet's,"
                           : model.most_fibres == 2 ? "one or two directions"
                                                    : "one direction",
                           model.name, solid.fibres.size()));
}

CarreauYasuda read_thinning(const Section& section, double at_rest) {
  section.allow_only({"infinite_shear_viscosity", "time", "n", "a"});
  section.set_default("a", 2.0);
  return {section.within("infinite_shear_viscosity", 0, at_rest), section.within("time", 0),
          section.positive("n"), section.positive("a")};
}

}  // namespace

FluidRegion read_fluid(const Section& section, int dim) {
  section.allow_only({"region", "density", "viscosity", "gravity", "carreau_yasuda",
                      "stabilization", "convection"});
  FluidRegion fluid;
  read_region(section, dim, fluid);
  fluid.density = read_density(section);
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

SolidRegion read_solid(const Section& section, const Problem& problem) {
  std::vector<std::string> models = solid_models();
  for (const StiffeningModel& model : stiffening_models()) models.push_back(model.name);
  SolidRegion solid;
  if (section.has("model")) solid.model = models[section.choice("model", models)];
  const StiffeningModel* const stiffening = find_stiffening_model(solid.model);
  const bool has_fibres = stiffening != nullptr && stiffening->most_fibres > 0;
  std::vector<std::string> keys{"region", "model", "density", "gravity"};
  for (const std::string& key : elasticity_keys(solid.model)) keys.push_back(key);
  if (has_fibres) keys.insert(keys.end(), {"fibres", "fibre_angle"});
  section.allow_only(keys);
  // A misspelt key has made the better message by now.
  section.choice("model", models);

  const int dim = problem.mesh.mesh.dim;
  read_region(section, dim, solid);
  read_elasticity(section, solid);
  if (has_fibres) read_fibres(section, *stiffening, dim, solid);
  if (stiffening != nullptr && problem.geometry == Geometry::plane_stress &&
      (section.varies("poisson_ratio") || section.number("poisson_ratio") != 0.5)) {
    section.fail("poisson_ratio",
                 fmt::format(R"(must be 0.5 for the model "{}" in plane stress.)", solid.model));
  }
  return solid;
}

SolidRegion read_immersed_material(const Section& section, const InputMesh& mesh) {
  SolidRegion solid;
  if (!section.has("region")) {
    for (const Group& group : mesh.regions) solid.groups.push_back(group.name);
  }
  read_region(section, mesh.mesh.dim, solid);
  solid.density = read_density(section);
  if (section.has("model") && find_stiffening_model(section.text("model")) != nullptr)
    section.fail("model",
                 fmt::format(R"(cannot be "{}" in an immersed solid.)", section.text("model")));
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
    if (solid.local) section.fail("cannot have constants that vary with the place.");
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
