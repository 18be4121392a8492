/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The x86 instructions that vector.h is made of, at the width that LANES gives.
 * They are in assembly, since the header of the intrinsics is not for kernel code.
 */
#ifndef _DTAB_CLMUL_X86_H
#define _DTAB_CLMUL_X86_H

#define vec		u64 __attribute__((__vector_size__(16 * LANES)))

#if LANES == 1
#define TARGET		__attribute__((__target__("pclmul,ssse3")))
#elif LANES == 2
#define TARGET		__attribute__((__target__("avx2,bmi2,pclmul")))
#else
#define TARGET		__attribute__((__target__("avx512bw,avx512vl,bmi2,pclmul")))
#endif

/* Processors that have only the narrowest multiplier may lack the three-operand form. */
#if LANES == 1
#define INSTRUCTION(name, text, a, b) \
	asm(name " " text "%2, %0" : "=x"(a) : "0"(a), "x"(b))
#else
#define INSTRUCTION(name, text, a, b) \
	asm("v" name " " text "%2, %1, %0" : "=v"(a) : "v"(a), "v"(b))
#endif

#define DEFINE_OPERATION(function, name, text)	\
STEP vec function(vec a, vec b)			\
{						\
	INSTRUCTION(name, text, a, b);		\
	return a;				\
}

DEFINE_OPERATION(clmul_low, "pclmulqdq", "$0x00, ")
DEFINE_OPERATION(clmul_high, "pclmulqdq", "$0x11, ")
DEFINE_OPERATION(lows, "punpcklqdq", "")
DEFINE_OPERATION(highs, "punpckhqdq", "")
DEFINE_OPERATION(look_up, "pshufb", "")

/* Every processor with a wide multiplier does this quickly. Some older ones do not. */
#if LANES > 1
STEP u64 deposit(u64 bits, u64 places)
{
	asm("pdep %2, %1, %0" : "=r"(bits) : "r"(bits), "r"(places));
	return bits;
}

#define deposit	deposit
#endif

#endif /* _DTAB_CLMUL_X86_H */
