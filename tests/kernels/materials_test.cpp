#include <gtest/gtest.h>

#include "kernels/physics/material.hpp"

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
  expect_derivative_of(StVenantKirchhoff{moduli}, [](const Matrix& C, double /*J*/) {
    const Matrix E = 0.5 * plus_identity(C, -1.0);
    return moduli.lambda / 2 * trace(E) * trace(E) + moduli.mu * trace(E * E);
  });
}

TEST(NeoHookean, DerivesFromItsEnergy) {
  expect_derivative_of(NeoHookean{moduli}, [](const Matrix& C, double J) {
    return moduli.mu / 2 * (trace(C) - 2 * std::log(J)) + volumetric(J);
  });
}

TEST(MooneyRivlin, DerivesFromItsEnergy) {
  expect_derivative_of(MooneyRivlin{moduli}, [](const Matrix& C, double J) {
    const double c1 = moduli.mu / 2 - moduli.c2;
    return c1 * (trace(C) - 2 * std::log(J)) + moduli.c2 * (trace(inverse(C)) + 2 * std::log(J)) +
           volumetric(J);
  });
}

TEST(EveryLaw, IsHookesAtTinyStrainWithoutLosingDigits) {
  constexpr double size = 1e-13;
  const Matrix hooke = plus_identity(moduli.mu * (H + transpose(H)), moduli.lambda * trace(H));
  for (int row = 0; row < static_cast<int>(SolidLaws::names().size()); ++row) {
    Matrix P{};
    SolidLaws::visit(row, moduli, [&](const auto& law) { P = law.stress(size * H); });
    for (int i = 0; i < 3; ++i) EXPECT_LT(norm((1 / size) * P[i] - hooke[i]), 1e-11) << row;
  }
}

}  // namespace
}  // namespace osier
