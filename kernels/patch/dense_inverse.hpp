#pragma once

#include <KokkosBatched_LU_Decl.hpp>
#include <KokkosBatched_LU_Serial_Impl.hpp>
#include <KokkosBatched_Trsm_Decl.hpp>
#include <KokkosBatched_Trsm_Serial_Impl.hpp>
#include <KokkosBatched_Vector.hpp>

#include "kernels/pack.hpp"

namespace osier {

/// An n by n matrix in each lane, row by row.
template <class T>
struct PackedMatrix {
  Pack<T>* entries;
  int n;

  OSIER_INLINE Pack<T>& operator()(int row, int column) const { return entries[row * n + column]; }

  /// The same numbers as KokkosKernels' batched routines take them.
  KOKKOS_INLINE_FUNCTION auto batched() const {
    using Entry =
        std::conditional_t<lanes<T> == 1, T, KokkosBatched::Vector<KokkosBatched::SIMD<T>, lanes<T>>>;
    return Kokkos::View<Entry**, Kokkos::LayoutRight, Kokkos::MemoryTraits<Kokkos::Unmanaged>>(
        reinterpret_cast<Entry*>(entries), n, n);
  }
};

/// Inverts by LU without pivoting, and leaves the factors in `matrix`.
template <class T>
KOKKOS_FUNCTION void invert(const PackedMatrix<T>& matrix, const PackedMatrix<T>& inverse) {
  namespace kb = KokkosBatched;
  for (int row = 0; row < matrix.n; ++row) {
    for (int column = 0; column < matrix.n; ++column) inverse(row, column) = row == column ? 1 : 0;
  }
  kb::SerialLU<kb::Algo::LU::Blocked>::invoke(matrix.batched());
  kb::SerialTrsm<kb::Side::Left, kb::Uplo::Lower, kb::Trans::NoTranspose, kb::Diag::Unit,
                 kb::Algo::Trsm::Blocked>::invoke(T(1), matrix.batched(), inverse.batched());
  kb::SerialTrsm<kb::Side::Left, kb::Uplo::Upper, kb::Trans::NoTranspose, kb::Diag::NonUnit,
                 kb::Algo::Trsm::Blocked>::invoke(T(1), matrix.batched(), inverse.batched());
}

}  // namespace osier
