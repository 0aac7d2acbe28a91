#pragma once

// Annotations for code that runs on host and device but needs nothing else from Kokkos.

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define OSIER_ON_DEVICE
#endif

#if defined(__CUDACC__) || defined(__HIPCC__)
#define OSIER_INLINE __host__ __device__ __forceinline__
#define OSIER_KERNEL OSIER_INLINE
#define OSIER_RARE __host__ __device__ __noinline__
#ifdef OSIER_ON_DEVICE
#define OSIER_UNROLL _Pragma("unroll")
#else
#define OSIER_UNROLL
#endif
#define OSIER_ROLL
#else
/// Small arithmetic that must dissolve into its caller.
#define OSIER_INLINE inline __attribute__((always_inline))
/// A large body that several kernels call: compiled once, with everything below it inlined.
#define OSIER_KERNEL __attribute__((noinline, flatten))
/// A branch that most cases never take, kept out of their registers on a GPU too.
#define OSIER_RARE OSIER_KERNEL
/// Unrolling early lets the compiler keep tensors in registers.
#define OSIER_UNROLL _Pragma("GCC unroll 27")
/// For a loop whose turns would compete for registers.
#define OSIER_ROLL _Pragma("GCC unroll 1")
#endif
