// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * SipHash-2-4 (Aumasson and Bernstein, INDOCRYPT 2012) of exactly four and of
 * exactly eight little-endian bytes: no loop, and no loads of the message.
 */
#include "bench.h"

struct sip {
	u64 v0, v1, v2, v3;
};

static __always_inline u64 rotate(u64 x, unsigned int n)
{
	return x << n | x >> (64 - n);
}

static __always_inline void half_round(u64 *a, u64 *b, u64 *c, u64 *d, int s, int t)
{
	*a += *b;
	*c += *d;
	*b = rotate(*b, s) ^ *a;
	*d = rotate(*d, t) ^ *c;
	*a = rotate(*a, 32);
}

static __always_inline void two_rounds(struct sip *s)
{
	half_round(&s->v0, &s->v1, &s->v2, &s->v3, 13, 16);
	half_round(&s->v2, &s->v1, &s->v0, &s->v3, 17, 21);
	half_round(&s->v0, &s->v1, &s->v2, &s->v3, 13, 16);
	half_round(&s->v2, &s->v1, &s->v0, &s->v3, 17, 21);
}

static __always_inline struct sip start(const u64 key[2])
{
	return (struct sip){ key[0] ^ 0x736f6d6570736575, key[1] ^ 0x646f72616e646f6d,
			     key[0] ^ 0x6c7967656e657261, key[1] ^ 0x7465646279746573 };
}

static __always_inline void absorb(struct sip *s, u64 word)
{
	s->v3 ^= word;
	two_rounds(s);
	s->v0 ^= word;
}

static __always_inline u64 finish(struct sip *s, u64 len, u64 tail)
{
	absorb(s, len << 56 | tail);
	s->v2 ^= 0xff;
	two_rounds(s);
	two_rounds(s);
	return s->v0 ^ s->v1 ^ s->v2 ^ s->v3;
}

noinline u64 bench_siphash_u32(u32 message, const u64 key[2])
{
	struct sip s = start(key);

	return finish(&s, sizeof(message), message);
}

noinline u64 bench_siphash_u64(u64 message, const u64 key[2])
{
	struct sip s = start(key);

	absorb(&s, message);
	return finish(&s, sizeof(message), 0);
}
