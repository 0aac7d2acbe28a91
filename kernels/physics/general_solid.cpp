#include "kernels/physics/general_solid_impl.hpp"

namespace osier {

template Matrix GeneralSolid<double>::cauchy_stress(const Matrix&, double) const;

#ifdef OSIER_SIMD
#define OSIER_COMPILE_FOR(Real, Number)                                                            \
  template Tensor<Number, 3> GeneralSolid<Real>::stress_in_space(const Tensor<Number, 3>&,         \
                                                                 const Number&) const;             \
  template Number GeneralSolid<Real>::constraint_in_space(const Tensor<Number, 3>&, const Number&) \
      const;

OSIER_COMPILE_FOR(Pack<double>, Pack<double>)
OSIER_COMPILE_FOR(Pack<double>, Dual<Pack<double>>)
OSIER_COMPILE_FOR(Pack<float>, Dual<Pack<float>>)
#undef OSIER_COMPILE_FOR
#endif

}  // namespace osier
