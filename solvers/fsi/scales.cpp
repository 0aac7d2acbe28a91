#include "solvers/fsi/scales.hpp"

#include <algorithm>

namespace osier {
namespace {

/// The share of another field's effect below which a field counts as zero.
constexpr double negligible = 1e-6;

double largest_shear_modulus(const Domain& domain) {
  double mu = 0;
  for (const Material& material : domain.materials) mu = std::max(mu, material.moduli.mu);
  return mu;
}

double fluid_stress(const Domain& domain, const PerField& sizes) {
  if (!domain.has_fluid()) return 0;
  const Fluid fluid = domain.materials.front().fluid();
  const double speed = sizes[velocity_field];
  return std::max(sizes[fluid_pressure_field],
                  speed * (fluid.viscosity.at_rest / domain.extent + fluid.density * speed));
}

}  // namespace

PerField field_sizes(const Level& level, const Vector& x) {
  const Vector pressures = level.space.pressure(x);
  const int in_fluid = level.fluid_pressures;
  PerField sizes{};
  sizes[velocity_field] = local_max(level.space.velocity(x));
  sizes[fluid_pressure_field] = local_max(slice(pressures, 0, in_fluid));
  if (level.fields == Fields::coupled) {
    sizes[displacement_field] = local_max(level.space.displacement(x));
    sizes[solid_pressure_field] =
        local_max(slice(pressures, in_fluid, length(pressures) - in_fluid));
  }
  level.ranks().reduce(sizes.data(), sizes.size(), MPI_MAX);
  return sizes;
}

PerField field_scales(const Level& level, PerField sizes, double inverse_step) {
  // A prestressed solid at rest has no displacement, but the rounding errors of one that has.
  sizes[displacement_field] += level.predisplacement_size;
  const Domain& domain = level.domain;
  const double mu = largest_shear_modulus(domain);
  const double solid_stress =
      std::max(sizes[solid_pressure_field], mu * sizes[displacement_field] / domain.extent);
  const double stress = std::max(fluid_stress(domain, sizes), negligible * solid_stress);
  // What it takes to stop a motion of unit speed within a step, per unit density.
  const double impulse = domain.extent * inverse_step;
  PerField floors{};
  if (domain.has_fluid()) {
    const Fluid fluid = domain.materials.front().fluid();
    const double inertia = fluid.density * impulse;
    // Most of the stress may be a level of pressure that drives nothing, so this is kept near what
    // rounding makes of it.
    floors[velocity_field] =
        1e-3 * stress / (fluid.viscosity.at_rest / (negligible * domain.extent) + 1e3 * inertia);
    floors[fluid_pressure_field] = 1e-3 * stress + negligible * inertia * sizes[velocity_field];
  }
  if (domain.has_solid()) {
    const double speed = inverse_step * sizes[displacement_field];
    floors[velocity_field] += 1e-2 * speed;
    floors[displacement_field] = 1e-3 * std::max(stress, solid_stress) * domain.extent / mu;
    floors[solid_pressure_field] =
        1e-3 * solid_stress + negligible * domain.materials.back().density * impulse * speed;
  }
  for (size_t field = 0; field < sizes.size(); ++field) {
    floors[field] = std::max(floors[field], sizes[field]);
  }
  return floors;
}

Array<float> row_weights(const Level& level, const PerField& sizes, double inverse_step) {
  const Layout layout = level.space.layout();
  const bool moves = level.fields == Fields::coupled;
  const double mu = largest_shear_modulus(level.domain);
  // Moving the mesh by d changes the fluid's forces by about its stress times d.
  const double driving = std::max(fluid_stress(level.domain, sizes), negligible * mu);
  // Where nothing but the mesh moves, any weight will do.
  const double stress = driving > 0 ? driving : 1;
  const double depth = level.domain.typical_depth;
  const double speed = sizes[velocity_field];
  const double mesh_inertia = level.domain.materials.front().density * speed * inverse_step;
  const auto compliances = level.mesh_compliances;
  const auto node_sizes = level.node_sizes;
  const auto pressure_sizes = level.pressure_sizes;
  const auto regions = level.pressure_regions;
  const auto materials = level.materials;

  auto weights = uninitialized<float>("osier::scales::row_weights", level.size());
  for_each(
      "osier::scales::node_rows", layout.nodes, KOKKOS_LAMBDA(int node) {
        const double h = node_sizes(node);
        const double root = layout.dim == 2 ? 1 : sqrt(h);
        const double mesh_weight = (stress + mesh_inertia * h) * compliances(node) * root * depth;
        for (int axis = 0; axis < layout.dim; ++axis) {
          weights(layout.velocity(node, axis)) = static_cast<float>(1 / root);
          if (!moves) continue;
          weights(layout.displacement(node, axis)) = static_cast<float>(mesh_weight);
        }
      });
  for_each(
      "osier::scales::pressure_rows", layout.pressures, KOKKOS_LAMBDA(int k) {
        const Material& material = materials(regions(k));
        const double h = pressure_sizes(k);
        const double modulus =
            material.density * inverse_step * h * h +
            (material.is_fluid() ? material.viscosity.at_rest + material.density * speed * h
                                 : material.moduli.mu / solid_constraint_factor(inverse_step));
        weights(layout.nodal_size() + k) =
            static_cast<float>(modulus / (layout.dim == 2 ? h : h * sqrt(h)));
      });
  return weights;
}

double greatest_rise(const Domain& domain) {
  const auto stiffens = [](const Material& material) { return material.law >= ImmersedLaws::size; };
  return std::any_of(domain.materials.begin(), domain.materials.end(), stiffens) ? 30 : HUGE_VAL;
}

double stirring_tolerance(const Domain& domain, const PerField& sizes) {
  const double pressure = sizes[fluid_pressure_field];
  if (!domain.has_solid() || pressure == 0 || domain.materials.front().density == 0) return 1;
  return std::max(0.1 * fluid_stress(domain, {sizes[velocity_field]}) / pressure, 1e-11);
}

}  // namespace osier
