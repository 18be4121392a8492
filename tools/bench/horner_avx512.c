// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Horner's rule in eight lanes. */
#ifdef __x86_64__
#include <immintrin.h>

#define NAME		horner61_avx512
#define TARGET		"avx512f"
#define LANES		8
#define MUL(a, b)	_mm512_mul_epu32((__m512i)(a), (__m512i)(b))
#define JOIN(lo, hi)	_mm512_mask_blend_epi32(0xaaaa, (__m512i)(lo), (__m512i)(hi))

#include "horner_vector.h"
#endif
