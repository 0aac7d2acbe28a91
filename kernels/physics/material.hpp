#pragma once

#include "kernels/physics/fibre_laws.hpp"
#include "kernels/physics/fluid.hpp"
#include "kernels/physics/law_table.hpp"
#include "kernels/physics/linear_elastic.hpp"
#include "kernels/physics/mooney_rivlin.hpp"
#include "kernels/physics/neo_hookean.hpp"
#include "kernels/physics/solid.hpp"
#include "kernels/physics/st_venant_kirchhoff.hpp"

namespace osier {

/// The laws that kernels have inline. The others are in stiffening/laws.hpp.
using SolidLaws = LawTable<LinearElastic, StVenantKirchhoff, NeoHookean, MooneyRivlin>;
using ImmersedLaws = SolidLaws::With<LinearFibres, ExponentialFibres>;

/// The constants of those. At small strain each is Hooke's law with lambda and mu.
struct Moduli {
  double lambda;
  double mu;
  double c2;
};

/// How the mesh relates to the solid's unloaded state; see GeneralSolid.
enum class Prestrain { none, given, sought };

/// What fills a region, as plain data that kernels turn into a Fluid or a Solid once a batch.
struct Material {
  /// A row of ImmersedLaws, which the StiffeningLaws follow, or -1 for the fluid.
  int law = -1;
  double density = 0;
  Viscosity viscosity{};
  /// lambda is zero in a solid with a pressure.
  Moduli moduli{};
  bool incompressible = true;
  bool convects = true;
  /// 1 / lambda, in a compressible solid with a pressure.
  double compliance = 0;
  Thickness thickness = Thickness::fixed;
  /// Whether its 2D cells are revolved about the x axis. All materials of a problem agree.
  bool axisymmetric = false;
  /// All agree on this too. While it is sought, nothing but the solid sees the displacement.
  Prestrain prestrain = Prestrain::none;
  /// Whether it is a GeneralSolid. The numbers above are then only typical, and mu counts fibres.
  bool is_general = false;

  OSIER_INLINE bool has_pressure() const { return incompressible || compliance > 0; }
  OSIER_INLINE bool is_fluid() const { return law < 0; }
  OSIER_INLINE Fluid fluid() const { return {density, viscosity, convects ? 1.0 : 0.0}; }

  OSIER_INLINE bool ignores_displacement() const {
    return is_fluid() && prestrain == Prestrain::sought;
  }
  OSIER_INLINE bool has_small_strain() const {
    bool is_small = false;
    visit_law([&](const auto& chosen) { is_small = !chosen.finite_strain; });
    return is_small;
  }
  /// Whether the displacement must keep its cells from inverting.
  OSIER_INLINE bool may_invert() const {
    return !has_small_strain() && prestrain != Prestrain::sought;
  }

  template <class Laws = SolidLaws, class Body>
  OSIER_INLINE void visit_law(const Body& body) const {
    const double constants[] = {moduli.lambda, moduli.mu, moduli.c2};
    Laws::visit(law, constants, body);
  }
  template <class Law, class Real>
  OSIER_INLINE Solid<Law, Real> solid_of(const Law& chosen, const Real& density_here,
                                         const Real& compliance_here) const {
    return {chosen, density_here, compliance_here, incompressible, compliance > 0, thickness};
  }
  template <class Body>
  OSIER_INLINE void visit_solid(const Body& body) const {
    visit_law([&](const auto& chosen) { body(solid_of(chosen, density, compliance)); });
  }
};

}  // namespace osier
