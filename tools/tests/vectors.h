/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The vectors of docs/spec.md, for kernel and userspace tests. Do not edit:
 * this is the output of vectors.py.
 */
#ifndef _DTAB_VECTORS_H
#define _DTAB_VECTORS_H

#include <dtab/types.h>

#define DTAB_VECTOR_KEYS	5
#define DTAB_VECTOR_MAX_LEN	3000

/* A string is the first @len of these bytes. It reduces to @key. */
#define DTAB_VECTOR_BYTE(i)	(((i) + 1) % 251)

struct dtab_string_vector {
	__u64 len, key, hash;
};

/* The function takes at least @bytes of memory, and not much more. */
struct dtab_vector {
	const char *name;
	struct dtab_params params;
	__u64 bytes;
	__u64 keys[DTAB_VECTOR_KEYS], hashes[DTAB_VECTOR_KEYS];
	unsigned int nr_strings;
	const struct dtab_string_vector *strings;
};

#define DTAB_VECTOR_SEED_A	{ 42 }
#define DTAB_VECTOR_SEED_B \
	{ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, \
	  16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31 }
#define DTAB_VECTOR_SEED_Z	{ 0 }

static const struct dtab_vector dtab_vectors[] = {
	{
		.name = "double32/32/32/A",
		.params = { .scheme = DTAB_DOUBLE32, .key_bits = 32, .hash_bits = 32,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 10485760,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x880eec95ULL, 0xaab9ea7fULL, 0xdcb27799ULL,
			    0xada73872ULL, 0x665a905fULL },
	},
	{
		.name = "double32/32/32/B",
		.params = { .scheme = DTAB_DOUBLE32, .key_bits = 32, .hash_bits = 32,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 10485760,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0xf30e823ULL, 0x645a3519ULL, 0xa4b4901aULL,
			    0x19bc7ba5ULL, 0xb9890305ULL },
	},
	{
		.name = "double32/32/32/Z",
		.params = { .scheme = DTAB_DOUBLE32, .key_bits = 32, .hash_bits = 32,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_Z },
		.bytes = 10485760,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x85d408e0ULL, 0x9889cf88ULL, 0xf4cfe22fULL,
			    0x8cf6303aULL, 0x61de066dULL },
	},
	{
		.name = "double32/32/64/A",
		.params = { .scheme = DTAB_DOUBLE32, .key_bits = 32, .hash_bits = 64,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 15728640,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x244275358e024d6bULL, 0x7e293da54f0b410ULL, 0xc6a69c2bc65278cbULL,
			    0x49a53e70dd7e7032ULL, 0xd76fdb77b82f4628ULL },
	},
	{
		.name = "double/32/32/A/k=256/2,16,16,35",
		.params = { .scheme = DTAB_DOUBLE, .key_bits = 32, .hash_bits = 32,
			    .k = 256, .shape = { 2, 16, 16, 35 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 18350080,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0xc8820d06ULL, 0x21727e49ULL, 0xf36dbae4ULL,
			    0xda18aab7ULL, 0x40dbd9a3ULL },
	},
	{
		.name = "double/32/32/B/k=16/3,11,13,27",
		.params = { .scheme = DTAB_DOUBLE, .key_bits = 32, .hash_bits = 32,
			    .k = 16, .shape = { 3, 11, 13, 27 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 1110016,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x4466d50aULL, 0x4d6f1cdULL, 0x49032a1fULL,
			    0xc96933a0ULL, 0x49270e42ULL },
	},
	{
		.name = "double/32/64/A/k=5/4,8,11,41",
		.params = { .scheme = DTAB_DOUBLE, .key_bits = 32, .hash_bits = 64,
			    .k = 5, .shape = { 4, 8, 11, 41 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 730112,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x8c18d9e97a6b6403ULL, 0x8a3f1ff465e68193ULL, 0x766628cf3d4e988ULL,
			    0xeafd471655f48846ULL, 0x7d0798cfa4cd030aULL },
	},
	{
		.name = "recursive/32/32/A",
		.params = { .scheme = DTAB_RECURSIVE, .key_bits = 32, .hash_bits = 32,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 1588224,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0xa600aca2ULL, 0x9678c980ULL, 0x9887d08ULL,
			    0xe2298c33ULL, 0xcb118b98ULL },
	},
	{
		.name = "recursive/32/64/B",
		.params = { .scheme = DTAB_RECURSIVE, .key_bits = 32, .hash_bits = 64,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 3062784,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x647c447037f0651ULL, 0x24d379e0b423feafULL, 0xe290c11e6f373f03ULL,
			    0x4d0e7602d4ba379aULL, 0xdf61a819adb8ce24ULL },
	},
	{
		.name = "simple/32/32/A",
		.params = { .scheme = DTAB_SIMPLE, .key_bits = 32, .hash_bits = 32,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 4096,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x38c14452ULL, 0xb83cf305ULL, 0xae44f791ULL,
			    0x38939caaULL, 0xb9bf9dcbULL },
	},
	{
		.name = "simple/32/64/B",
		.params = { .scheme = DTAB_SIMPLE, .key_bits = 32, .hash_bits = 64,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 8192,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x3fe303ef2e24febdULL, 0xc2f0b09ec7f4baa8ULL, 0xac433dd2daf67499ULL,
			    0xc9a56a97e3c38b49ULL, 0x892b67f8355311d5ULL },
	},
	{
		.name = "poly/32/32/A/k=2",
		.params = { .scheme = DTAB_POLY, .key_bits = 32, .hash_bits = 32,
			    .k = 2, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 32,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x1fb798eeULL, 0xe302e558ULL, 0x6c21ccf6ULL,
			    0xfb074077ULL, 0x907406faULL },
	},
	{
		.name = "poly/32/32/A/k=100",
		.params = { .scheme = DTAB_POLY, .key_bits = 32, .hash_bits = 32,
			    .k = 100, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 1600,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0xd33eef4cULL, 0x3d4e3800ULL, 0xe8de7adULL,
			    0x7cc7e51dULL, 0xa0fa2d51ULL },
	},
	{
		.name = "poly/32/32/B/k=1000",
		.params = { .scheme = DTAB_POLY, .key_bits = 32, .hash_bits = 32,
			    .k = 1000, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 16000,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x2de4dfeaULL, 0x3e77532cULL, 0xf48ba9efULL,
			    0xc4d016f0ULL, 0x4343d3d2ULL },
	},
	{
		.name = "poly/32/64/B/k=100",
		.params = { .scheme = DTAB_POLY, .key_bits = 32, .hash_bits = 64,
			    .k = 100, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 1600,
		.keys = { 0x0ULL, 0x1ULL, 0x10000ULL,
			  0xc0a80101ULL, 0xffffffffULL },
		.hashes = { 0x6ce6a4c60ed000f3ULL, 0xea7e8f68d953b61eULL, 0xa7a22cb8d3d07f69ULL,
			    0x2d222514d8d0ab73ULL, 0x1c8c7f080645bc7aULL },
	},
	{
		.name = "double64/64/64/A",
		.params = { .scheme = DTAB_DOUBLE64, .key_bits = 64, .hash_bits = 64,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 1428160512,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0x1fbfb44a69280433ULL, 0xb6f22bf366754647ULL, 0xc7f55b91ff8fb5f0ULL,
			    0xadd1de91f020f44fULL, 0xd072e7c068c18e3dULL },
		.nr_strings = 1,
		.strings = (const struct dtab_string_vector[]) {
			{ 43, 0xc8a6d0122b465bc1ULL, 0xe179f0455f53d45dULL },
		},
	},
	{
		.name = "triple64/64/64/A",
		.params = { .scheme = DTAB_TRIPLE64, .key_bits = 64, .hash_bits = 64,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 166723584,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0xb87cf63e0d82fb35ULL, 0xcd5103b0f3077e23ULL, 0x93749867a9268116ULL,
			    0x1b1f4ada07d35a3aULL, 0x48f5a247b156a216ULL },
	},
	{
		.name = "triple64/64/32/B",
		.params = { .scheme = DTAB_TRIPLE64, .key_bits = 64, .hash_bits = 32,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 93323264,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0xee85534bULL, 0xd928f46ULL, 0x9e5b5df5ULL,
			    0x811c1c6cULL, 0x26fd05a4ULL },
		.nr_strings = 1,
		.strings = (const struct dtab_string_vector[]) {
			{ 43, 0xb5dfe23638af7fccULL, 0x8b195399ULL },
		},
	},
	{
		.name = "double/64/64/A/k=8/5,13,15,39",
		.params = { .scheme = DTAB_DOUBLE, .key_bits = 64, .hash_bits = 64,
			    .k = 8, .shape = { 5, 13, 15, 39 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 12951552,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0x8859e5633bd20730ULL, 0x9ce768e5c54d4501ULL, 0xb7091cde36cc8e95ULL,
			    0x1cb91dc093a7bf68ULL, 0x54626a9c895a7f02ULL },
		.nr_strings = 1,
		.strings = (const struct dtab_string_vector[]) {
			{ 43, 0x474ae00acd7abf42ULL, 0x7171d4ff1a825ec6ULL },
		},
	},
	{
		.name = "double/64/32/B/k=4/8,8,12,81",
		.params = { .scheme = DTAB_DOUBLE, .key_bits = 64, .hash_bits = 32,
			    .k = 4, .shape = { 8, 8, 12, 81 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 1576960,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0x559a69aeULL, 0xa99f5dbdULL, 0x70d4800aULL,
			    0x54d437c4ULL, 0x2bd8a81ULL },
	},
	{
		.name = "recursive/64/64/A",
		.params = { .scheme = DTAB_RECURSIVE, .key_bits = 64, .hash_bits = 64,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 660602880,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0x93acd0240b523aULL, 0xb375110141651dc2ULL, 0x8061b5ce815da2e2ULL,
			    0xc208938b3910f4f7ULL, 0x3d5a7f04dd952239ULL },
		.nr_strings = 1,
		.strings = (const struct dtab_string_vector[]) {
			{ 43, 0x1e1ee67b99377454ULL, 0x8b71da042b7edfbeULL },
		},
	},
	{
		.name = "simple/64/64/A",
		.params = { .scheme = DTAB_SIMPLE, .key_bits = 64, .hash_bits = 64,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 16384,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0x9d836b2c839247fbULL, 0x5df7a63053a1e864ULL, 0xda76ed20bfe842faULL,
			    0xc0ac0b20183527b6ULL, 0xe873a208247b484ULL },
		.nr_strings = 1,
		.strings = (const struct dtab_string_vector[]) {
			{ 43, 0x6f08e52d6b426547ULL, 0xe7e7bba424a93eeULL },
		},
	},
	{
		.name = "simple/64/32/B",
		.params = { .scheme = DTAB_SIMPLE, .key_bits = 64, .hash_bits = 32,
			    .k = 0, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 8192,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0x6075fdddULL, 0x4c7aac86ULL, 0xd5dac108ULL,
			    0x47fa1b2dULL, 0xf405e416ULL },
	},
	{
		.name = "poly/64/64/B/k=5",
		.params = { .scheme = DTAB_POLY, .key_bits = 64, .hash_bits = 64,
			    .k = 5, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 80,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0xd033a38922165077ULL, 0x2c8b9d0f3fa3aa61ULL, 0x8c825bfb92a67c0dULL,
			    0x2107e738e51fc21bULL, 0xec66511e19a9b032ULL },
	},
	{
		.name = "poly/64/64/A/k=100",
		.params = { .scheme = DTAB_POLY, .key_bits = 64, .hash_bits = 64,
			    .k = 100, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_A },
		.bytes = 1600,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0x813a55f44bbefb53ULL, 0x5d48256bc6d20bbaULL, 0xbcea50f2d0e94c17ULL,
			    0x887b1a91fab80757ULL, 0x460e50e865052a9eULL },
		.nr_strings = 14,
		.strings = (const struct dtab_string_vector[]) {
			{ 0, 0xb91305e107e3fc13ULL, 0x9065062b052f556aULL },
			{ 1, 0x7e24b8514e3e586dULL, 0x58364f5990276281ULL },
			{ 3, 0xbf493dd725abb331ULL, 0x85aa403c43115fccULL },
			{ 4, 0x80f7649a197d2420ULL, 0x8fc04ee491f1872bULL },
			{ 7, 0x9c5db7fb751cd742ULL, 0x8f9131a987a7b20bULL },
			{ 8, 0x348384d15e171b86ULL, 0x839552bd1a08d3abULL },
			{ 9, 0x48ec480338403692ULL, 0x66b7c0a74b49b552ULL },
			{ 16, 0x440ed7d97bf63cf3ULL, 0x7df6821a5163af8dULL },
			{ 17, 0xec12e0dc31a17703ULL, 0x76700a2ad7df6a95ULL },
			{ 64, 0x82840ef3ab5aee1fULL, 0x56515dc42840b2d6ULL },
			{ 100, 0x943c35aa53af59a4ULL, 0x9dabe67b6c9db9fULL },
			{ 1024, 0x88976b85de054e35ULL, 0xe45a0cb2ff7327eULL },
			{ 1025, 0x5cef8b85a3d14b56ULL, 0x86dd00b7259f4aa5ULL },
			{ 3000, 0x73a3d34f642535afULL, 0x11da0f3ed97c4b4bULL },
		},
	},
	{
		.name = "poly/64/32/B/k=100",
		.params = { .scheme = DTAB_POLY, .key_bits = 64, .hash_bits = 32,
			    .k = 100, .shape = { 0, 0, 0, 0 },
			    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_B },
		.bytes = 1600,
		.keys = { 0x0ULL, 0x1ULL, 0x100000000ULL,
			  0x123456789abcdefULL, 0xffffffffffffffffULL },
		.hashes = { 0xe89d53b5ULL, 0xb367b4faULL, 0x37fc2d84ULL,
			    0x491c71f3ULL, 0xf262b875ULL },
		.nr_strings = 1,
		.strings = (const struct dtab_string_vector[]) {
			{ 43, 0xf19a887582a1c555ULL, 0xc49dcac8ULL },
		},
	},
};

#endif /* _DTAB_VECTORS_H */
