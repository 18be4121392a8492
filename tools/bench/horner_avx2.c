// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Horner's rule in four lanes. */
#ifdef __x86_64__
#include <immintrin.h>

#define NAME		horner61_avx2
#define TARGET		"avx2"
#define LANES		4
#define MUL(a, b)	_mm256_mul_epu32((__m256i)(a), (__m256i)(b))
#define JOIN(lo, hi)	_mm256_blend_epi32((__m256i)(lo), (__m256i)(hi), 0xaa)

#include "horner_vector.h"
#endif
