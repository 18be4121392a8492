/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the AVX2 paths share. Private to them, so its names are short. */
#ifndef _DTAB_AVX2_H
#define _DTAB_AVX2_H

#include "../family.h"

#define LANES		4

#define AVX2		__attribute__((__target__("avx2")))
#define vec		u64 __attribute__((__vector_size__(LANES * sizeof(u64))))

/* Offered memory for an operand, clang always takes it, and spills to get there. */
#ifdef __clang__
#define OPERAND		"x"
#else
#define OPERAND		"xm"
#endif

static inline bool avx2_begin(struct dtab_stretch *stretch)
{
	return dtab_cpu_has(DTAB_AVX2) && dtab_vector_begin(stretch);
}

/* The products of the low halves. The header of the intrinsics is not for kernel code. */
static __always_inline AVX2 vec mul_unsigned(vec a, vec b)
{
	asm("vpmuludq %2, %1, %0" : "=x"(a) : "x"(a), OPERAND(b));
	return a;
}

static __always_inline AVX2 vec mul_signed(vec a, vec b)
{
	asm("vpmuldq %2, %1, %0" : "=x"(a) : "x"(a), OPERAND(b));
	return a;
}

/* Left alone, compilers put off a run of additions, and run out of registers. */
static __always_inline AVX2 vec add_now(vec a, vec b)
{
	asm("vpaddq %2, %1, %0" : "=x"(a) : "x"(a), "x"(b));
	return a;
}

/* Makes one load serve every use. */
static __always_inline AVX2 vec in_register(vec a)
{
	asm("" : "+x"(a));
	return a;
}

static __always_inline AVX2 vec broadcast(const void *p)
{
	vec all;

	asm("vpbroadcastd %1, %0" : "=x"(all) : "m"(*(const u32 *)p));
	return all;
}

static __always_inline AVX2 vec load(const u64 *p)
{
	vec v;

	__builtin_memcpy(&v, p, sizeof(v));
	return v;
}

static __always_inline AVX2 void store(u64 *p, vec v)
{
	__builtin_memcpy(p, &v, sizeof(v));
}

/* Four 32-bit numbers, a lane each. */
static __always_inline AVX2 vec load32(const u32 *p)
{
	vec v;

	asm("vpmovzxdq %1, %0" : "=x"(v) : "m"(*(const u32 (*)[LANES])p));
	return v;
}

/* The low halves of the lanes. */
static __always_inline AVX2 void store32(u32 *p, vec v)
{
	asm("vpshufd $8, %1, %1; vpermq $8, %1, %1; vmovdqu %x1, %0"
	    : "=m"(*(u32 (*)[LANES])p), "+x"(v));
}

static __always_inline AVX2 vec fold61(vec h)
{
	return (h & DTAB_MASK(61)) + (h >> 61);
}

#endif /* _DTAB_AVX2_H */
