/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * How a hash function is asked for and described. The kernel API, libdtab and
 * the ioctls share these, with one layout for 32- and 64-bit callers.
 */
#ifndef _DTAB_TYPES_H
#define _DTAB_TYPES_H

#include <linux/types.h>

#define DTAB_VERSION		"1.3.0"

#define DTAB_SEED_BYTES		32
#define DTAB_DEFAULT_K		100
#define DTAB_MAX_K		65536

/* No function is made whose failure bound is above 2^-DTAB_MIN_FAILURE_BITS. */
#define DTAB_MIN_FAILURE_BITS	64
/* &dtab_info.failure_bits of a scheme that has no first level to fail. */
#define DTAB_NEVER_FAILS	0xffffffffU

/* Limits of a &struct dtab_shape. */
#define DTAB_MIN_CHARS		2
#define DTAB_MAX_CHARS		8
#define DTAB_MAX_IN_BITS	22
#define DTAB_MIN_OUT_BITS	8
#define DTAB_MAX_OUT_BITS	24
#define DTAB_MAX_DERIVED	256

/* Flag: the tables follow from a seed, not from fresh randomness. */
#define DTAB_SEEDED		0x1U

/**
 * enum dtab_scheme - the constructions
 * @DTAB_AUTO: simple, poly or double, by a frozen rule, for the k and the memory cap.
 *	A kernel without those schemes treats it as %DTAB_FASTEST, and so refuses a seed.
 * @DTAB_DOUBLE32: double tabulation, 32-bit keys, k = 100
 * @DTAB_DOUBLE64: double tabulation, 64-bit keys, k = 100
 * @DTAB_TRIPLE64: triple tabulation, 64-bit keys, k = 100
 * @DTAB_DOUBLE: double tabulation in any proven shape
 * @DTAB_RECURSIVE: recursive tabulation; k follows from the key width
 * @DTAB_SIMPLE: simple tabulation, k = 3
 * @DTAB_POLY: a polynomial of degree k - 1 over a Mersenne prime field
 * @DTAB_GRID: 32-bit keys, whose characters look up the coefficients of a short polynomial
 * @DTAB_WORD: 64-bit keys and strings, by a polynomial modulo 2^64 - 59
 * @DTAB_FASTEST: the fastest scheme for the k, the widths and the memory cap. A
 *	later release may choose another, so it takes no seed.
 * @DTAB_CLMUL: 64-bit keys and strings, by a polynomial over GF(2^64). It is fast
 *	only with the processor's carry-less multiplier, which the kernel uses for
 *	batches alone.
 * @DTAB_COMPACT32: double tabulation in 404 KiB, 32-bit keys, k = 100
 */
enum dtab_scheme {
	DTAB_AUTO = 0,
	DTAB_DOUBLE32 = 1,
	DTAB_DOUBLE64 = 2,
	DTAB_TRIPLE64 = 3,
	DTAB_DOUBLE = 4,
	DTAB_RECURSIVE = 5,
	DTAB_SIMPLE = 6,
	DTAB_POLY = 7,
	DTAB_GRID = 8,
	DTAB_WORD = 9,
	DTAB_FASTEST = 10,
	DTAB_CLMUL = 11,
	DTAB_COMPACT32 = 12,
};

/**
 * struct dtab_shape - one level of tabulation
 * @chars: c, the characters that a key is cut into
 * @in_bits: the width of each
 * @out_bits: the width of a derived character
 * @derived: d, the characters derived from a key
 */
struct dtab_shape {
	__u32 chars;
	__u32 in_bits;
	__u32 out_bits;
	__u32 derived;
};

/**
 * struct dtab_params - a request for a function; zero means the default
 * @scheme: an &enum dtab_scheme
 * @flags: 0 or %DTAB_SEEDED
 * @key_bits: 32 or 64; by default 32, unless the scheme or @shape is for 64
 * @hash_bits: 32 or 64; by default @key_bits
 * @k: the least independence wanted; by default the scheme's own, or 100. At 1,
 *	%DTAB_POLY and %DTAB_WORD are constants, and %DTAB_CLMUL only XORs one in.
 * @pad: must be zero
 * @shape: for %DTAB_DOUBLE only, its first level; by default planned from @k
 * @max_bytes: cap on &dtab_info.table_bytes; by default none, but a planned
 *	shape stays within 192 MiB if one can
 * @seed: with %DTAB_SEEDED, the seed; without, it must be zero
 * @reserved: must be zero
 */
struct dtab_params {
	__u32 scheme;
	__u32 flags;
	__u32 key_bits;
	__u32 hash_bits;
	__u32 k;
	__u32 pad;
	struct dtab_shape shape;
	__aligned_u64 max_bytes;
	__u8 seed[DTAB_SEED_BYTES];
	__aligned_u64 reserved[2];
};

/**
 * struct dtab_info - what a function is
 * @scheme: an &enum dtab_scheme, never %DTAB_AUTO or %DTAB_FASTEST
 * @flags: 0 or %DTAB_SEEDED
 * @key_bits: 32 or 64
 * @hash_bits: 32 or 64
 * @k: the independence
 * @failure_bits: the shared levels fail to give @k with a chance of at most
 *	2^-@failure_bits; %DTAB_NEVER_FAILS if there are none. This leaves out
 *	a polynomial's distance from uniform, and collisions of strings.
 * @lookups: table entries read for one key
 * @pad: zero
 * @shape: the first level; for %DTAB_GRID, the characters, and the width and
 *	number of the coefficients in a row; for the other schemes zero
 * @table_bytes: the size of all its tables
 * @shared_bytes: the part of @table_bytes that like functions share
 * @reserved: zero
 */
struct dtab_info {
	__u32 scheme;
	__u32 flags;
	__u32 key_bits;
	__u32 hash_bits;
	__u32 k;
	__u32 failure_bits;
	__u32 lookups;
	__u32 pad;
	struct dtab_shape shape;
	__aligned_u64 table_bytes;
	__aligned_u64 shared_bytes;
	__aligned_u64 reserved[2];
};

#endif /* _DTAB_TYPES_H */
