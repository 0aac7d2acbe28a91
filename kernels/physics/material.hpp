#pragma once

#include <string>
#include <vector>

#include "kernels/physics/fibre_laws.hpp"
#include "kernels/physics/fluid.hpp"
#include "kernels/physics/linear_elastic.hpp"
#include "kernels/physics/mooney_rivlin.hpp"
#include "kernels/physics/neo_hookean.hpp"
#include "kernels/physics/solid.hpp"
#include "kernels/physics/st_venant_kirchhoff.hpp"

namespace osier {

template <class... Laws>
struct LawTable {
  template <class... More>
  using With = LawTable<Laws..., More...>;

  static std::vector<std::string> names() { return {Laws::name...}; }

  /// Calls `body` with the law in the given row.
  template <class Body>
  OSIER_INLINE static void visit(int row, const Moduli& moduli, const Body& body) {
    int i = 0;
    ((i++ == row ? body(Laws{moduli}) : void()), ...);
  }
};

/// A new law needs its own header and a place here.
using SolidLaws = LawTable<LinearElastic, StVenantKirchhoff, NeoHookean, MooneyRivlin>;
using ImmersedLaws = SolidLaws::With<LinearFibres, ExponentialFibres>;

/// What fills a region, as plain data that kernels turn into a Fluid or a Solid once a batch.
struct Material {
  /// A row of SolidLaws or ImmersedLaws, or -1 for the fluid.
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

  OSIER_INLINE bool has_pressure() const { return incompressible || compliance > 0; }
  OSIER_INLINE bool is_fluid() const { return law < 0; }
  OSIER_INLINE Fluid fluid() const { return {density, viscosity, convects ? 1.0 : 0.0}; }

  template <class Body>
  OSIER_INLINE void visit_solid(const Body& body) const {
    SolidLaws::visit(law, moduli, [&](auto chosen) {
      body(Solid<decltype(chosen)>{chosen, density, incompressible, compliance, thickness});
    });
  }
};

}  // namespace osier
