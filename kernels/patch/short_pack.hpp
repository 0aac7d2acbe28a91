#pragma once

#include <cstdint>
#include <cstring>

#include "kernels/pack.hpp"

#if defined(__AVX2__) && !defined(__CUDACC__) && !defined(__HIPCC__)
#include <immintrin.h>
#define OSIER_WIDENS_IN_REGISTERS
#endif

namespace osier {

/// A Pack<float> rounded to bfloat16: all of the range, eight bits of the digits, half the bytes.
struct ShortPack {
  static constexpr int width = lanes<float>;
  std::uint16_t upper_halves[width];

  OSIER_INLINE void operator=(const Pack<float>& pack) {
    std::uint32_t bits[width];
    memcpy(bits, &pack, sizeof(bits));
    for (int lane = 0; lane < width; ++lane) {
      upper_halves[lane] = static_cast<std::uint16_t>((bits[lane] + 0x8000) >> 16);
    }
  }

  OSIER_INLINE Pack<float> widened() const {
    // GCC would do the plain loop in two halves.
#if defined(OSIER_WIDENS_IN_REGISTERS) && defined(__AVX512F__)
    const auto halves = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(upper_halves));
    const auto bits =
        _mm512_maskz_slli_epi32(0xFFFF, _mm512_maskz_cvtepu16_epi32(0xFFFF, halves), 16);
#elif defined(OSIER_WIDENS_IN_REGISTERS)
    const auto halves = _mm_loadu_si128(reinterpret_cast<const __m128i*>(upper_halves));
    const auto bits = _mm256_slli_epi32(_mm256_cvtepu16_epi32(halves), 16);
#else
    std::uint32_t bits[width];
    for (int lane = 0; lane < width; ++lane) bits[lane] = std::uint32_t{upper_halves[lane]} << 16;
#endif
    Pack<float> pack;
    memcpy(&pack.all, &bits, sizeof(pack));
    return pack;
  }
};

}  // namespace osier
