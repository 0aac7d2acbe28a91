#include <gtest/gtest.h>

#include "kernels/physics/material.hpp"
#include "kernels/physics/stiffening/laws.hpp"

namespace osier {
namespace {

constexpr Moduli moduli{3, 2, 0.4};
const Matrix H{{{{0.2, -0.1, 0.05}}, {{0.3, -0.15, 0.1}}, {{-0.07, 0.12, 0.25}}}};

/// The stress must be the derivative of the textbook's strain energy, a function of C and J.
template <class Law, class Energy>
void expect_derivative_of(const Law& law, const Energy& energy) {
  const auto at = [&](int i, int j, double step) {
    Matrix F = plus_identity(H, 1.0);
    F[i][j] += step;
    return energy(transpose(F) * F, determinant(F));
  };
  const Matrix P = law.stress(H);
  for (int k = 0; k < 9; ++k) {
    EXPECT_NEAR(P[k / 3][k % 3], (at(k / 3, k % 3, 1e-5) - at(k / 3, k % 3, -1e-5)) / 2e-5, 1e-8);
  }
}

double volumetric(double J) { return moduli.lambda / 4 * (J * J - 1 - 2 * std::log(J)); }

TEST(StVenantKirchhoff, DerivesFromItsEnergy) {
  expect_derivative_of(StVenantKirchhoff<double>{moduli.lambda, moduli.mu},
                       [](const Matrix& C, double /*J*/) {
                         const Matrix E = 0.5 * plus_identity(C, -1.0);
                         return moduli.lambda / 2 * trace(E) * trace(E) + moduli.mu * trace(E * E);
                       });
}

TEST(NeoHookean, DerivesFromItsEnergy) {
  expect_derivative_of(NeoHookean<double>{moduli.lambda, moduli.mu}, [](const Matrix& C, double J) {
    return moduli.mu / 2 * (trace(C) - 2 * std::log(J)) + volumetric(J);
  });
}

TEST(MooneyRivlin, DerivesFromItsEnergy) {
  expect_derivative_of(MooneyRivlin<double>{moduli.lambda, moduli.mu, moduli.c2},
                       [](const Matrix& C, double J) {
                         const double c1 = moduli.mu / 2 - moduli.c2;
                         return c1 * (trace(C) - 2 * std::log(J)) +
                                moduli.c2 * (trace(inverse(C)) + 2 * std::log(J)) + volumetric(J);
                       });
}

const Fibres<double> fibres{{{{0.6, 0.8, 0}}, {{0, 0.6, 0.8}}}, 1};

/// The energy is a function of C, and of C with its change of volume taken out.
template <class Law, class Energy>
void expect_stiffening(const Law& law, const Energy& energy, const Fibres<double>& along = fibres) {
  struct AsFirstPiola {
    const Law& law;
    const Fibres<double>& along;
    Matrix stress(const Matrix& at) const {
      return deformation_gradient(at) * law.stress(Strain<double>(at, along));
    }
  };
  expect_derivative_of(AsFirstPiola{law, along}, [&](const Matrix& C, double J) {
    return energy(C, std::pow(J, -2.0 / 3) * C);
  });
}

double between(const Point& a, const Matrix& C, const Point& b) { return dot(a, C * b); }
double spring(double a, double b, double e) { return a / (2 * b) * std::expm1(b * e * e); }

TEST(IsotropicStiffeningLaws, DeriveFromTheirEnergies) {
  expect_stiffening(Demiray<double>{2, 1.5}, [](const Matrix& /*C*/, const Matrix& bar) {
    return 2 / (2 * 1.5) * std::expm1(1.5 * (trace(bar) - 3));
  });
  expect_stiffening(Yeoh<double>{1, -0.2, 0.3}, [](const Matrix& /*C*/, const Matrix& bar) {
    const double x = trace(bar) - 3;
    return x - 0.2 * x * x + 0.3 * x * x * x;
  });
  expect_stiffening(Gent<double>{2, 0.9}, [](const Matrix& /*C*/, const Matrix& bar) {
    return -2 * 0.9 / 2 * std::log(1 - (trace(bar) - 3) / 0.9);
  });
  // For even exponents the sums of the stretches' powers are traces.
  expect_stiffening(
      Ogden<double>{1, 2, -0.4, -2, 0.1, 6}, [](const Matrix& /*C*/, const Matrix& bar) {
        return trace(bar) / 2 + 0.2 * trace(inverse(bar)) + 0.1 / 6 * trace(bar * (bar * bar));
      });
}

TEST(HolzapfelGasserOgden, DerivesFromItsEnergyWithOneFamilySlack) {
  const Fibres<double> families{{{{1, 0, 0}}, {{0, 1, 0}}}, 1};
  const auto energy = [&](const Matrix& C, const Matrix& bar) {
    const auto e = [&](int i) { return 0.1 * (trace(bar) - 3) + 0.7 * (C[i][i] - 1); };
    EXPECT_LT(e(1), 0);
    return trace(bar) + spring(3, 2, e(0));
  };
  expect_stiffening(HolzapfelGasserOgden<double>{2, 3, 2, 0.1}, energy, families);
}

TEST(HolzapfelOgden, DerivesFromItsEnergy) {
  const Point f{{0.8, 0, 0.6}};
  const Point s{{-0.6, 0, 0.8}};
  const auto energy = [&](const Matrix& C, const Matrix& bar) {
    return 1 / (2 * 0.5) * std::expm1(0.5 * (trace(bar) - 3)) +
           spring(3, 0.7, between(f, C, f) - 1) + spring(2, 0.9, between(s, C, s) - 1) +
           spring(1.5, 1.1, between(f, C, s));
  };
  expect_stiffening(HolzapfelOgden<double>{1, 0.5, 3, 0.7, 2, 0.9, 1.5, 1.1}, energy, {{f, s}, 1});
}

TEST(Guccione, DerivesFromItsEnergy) {
  const Matrix axes{{{{0.6, 0.8, 0}}, {{-0.8, 0.6, 0}}, {{0, 0, 1}}}};
  expect_stiffening(Guccione<double>{2, 8, 2, 4}, [&](const Matrix& /*C*/, const Matrix& bar) {
    const Matrix E = axes * (0.5 * plus_identity(bar, -1.0) * transpose(axes));
    const auto squared = [&](int i, int j) { return E[i][j] * E[i][j]; };
    return std::expm1(8 * squared(0, 0) + 2 * (squared(1, 1) + squared(2, 2) + 2 * squared(1, 2)) +
                      8 * (squared(0, 1) + squared(0, 2)));
  });
}

TEST(Ogden, HasItsTangentWhereStretchesAreEqual) {
  const Ogden<double> law{1, 1.3, 0.1, 5, -0.2, -2};
  const Fibres<Dual<double>> none{};
  for (const Matrix& at : {Matrix{}, Matrix{{{{0.5, 0, 0}}, {{0, -0.2, 0}}, {{0, 0, -0.2}}}}, H}) {
    const Matrix slope = outcome(law.stress(Strain<Dual<double>>(make_dual(at, H), none)));
    const auto stress = [&](double step) { return law.stress(Strain<double>(at + step * H, {})); };
    const Matrix difference = 5e4 * (stress(1e-5) - stress(-1e-5));
    for (int i = 0; i < 3; ++i) EXPECT_LT(norm(slope[i] - difference[i]), 1e-8);
  }
}

TEST(EveryStiffeningLaw, HasItsShearModulusAtTinyStrainWithoutFibres) {
  constexpr double size = 1e-13;
  const double constants[] = {1.2, 0.7, 0.7, 0.7, 0.3, 2, 0.4, 1};
  const Matrix deviator = plus_identity(H + transpose(H), -2 * trace(H) / 3);
  for (int row = 0; row < StiffeningLaws::size; ++row) {
    StiffeningLaws::visit(row, constants, [&](const auto& law) {
      const Matrix S = (1 / size) * law.stress(Strain<double>(size * H, {}));
      for (int i = 0; i < 3; ++i)
        EXPECT_LT(norm(S[i] - law.shear_modulus() * deviator[i]), 1e-11) << law.name;
    });
  }
}

TEST(EveryLaw, IsHookesAtTinyStrainWithoutLosingDigits) {
  constexpr double size = 1e-13;
  const Matrix hooke = plus_identity(moduli.mu * (H + transpose(H)), moduli.lambda * trace(H));
  for (int row = 0; row < SolidLaws::size; ++row) {
    Matrix P{};
    Material{row, 0, {}, moduli}.visit_law([&](const auto& law) { P = law.stress(size * H); });
    for (int i = 0; i < 3; ++i) EXPECT_LT(norm((1 / size) * P[i] - hooke[i]), 1e-11) << row;
  }
}

}  // namespace
}  // namespace osier
