// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Universe reduction: a universal hash from byte strings to 64-bit keys.
 *
 * NH (Black, Halevi, Krawczyk, Krovetz and Rogaway, CRYPTO 1999) shrinks each
 * block to two words. The length and those words are the coefficients of a
 * polynomial modulo 2^89 - 1, which is evaluated at a random point and scaled.
 * A family may send short strings through multiply-add-shift modulo 2^128
 * instead (Dietzfelbinger, STACS 1996). docs/proofs.md has both collision bounds.
 */
#include <linux/string.h>

#include "bytes.h"
#include "tables.h"

#define PAIR_BYTES	16
#define RUN_PAIRS	4
#define RUN_BYTES	(RUN_PAIRS * PAIR_BYTES)

static struct dtab_wide wide_load(const struct dtab_wide *w)
{
	return (struct dtab_wide){ get_unaligned_le64(&w->lo), get_unaligned_le64(&w->hi) };
}

int dtab_reducer_init(struct dtab_reducer *r, const u8 *key, u32 tag)
{
	const size_t short_from = offsetof(struct dtab_reducer, offset);
	const size_t long_from = offsetof(struct dtab_reducer, nh);
	size_t i;
	int err;

	err = dtab_fill((u8 *)r + long_from, sizeof(*r) - long_from, key, 0, 0, tag) ?:
	      dtab_fill((u8 *)r + short_from, long_from - short_from, key, 0, 1, tag);
	if (err)
		return err;
	r->offset = wide_load(&r->offset);
	r->of_header = wide_load(&r->of_header);
	for (i = 0; i < ARRAY_SIZE(r->of_word); i++)
		r->of_word[i] = wide_load(&r->of_word[i]);
	for (i = 0; i < ARRAY_SIZE(r->nh); i++)
		r->nh[i] = get_unaligned_le64(&r->nh[i]);
	r->point = dtab_fe_load(&r->point, DTAB_P89);
	r->scale = dtab_fe_load(&r->scale, DTAB_P89);
	return 0;
}

static __always_inline void nh_pair(struct dtab_wide *sum, const u64 *key, const u8 *data)
{
	dtab_wide_mac(sum, get_unaligned_le64(data) + key[0],
		      get_unaligned_le64(data + 8) + key[1]);
}

/* The little-endian number in @len <= 8 bytes, without reading past them. */
static __always_inline u64 short_word(const u8 *data, size_t len)
{
	if (len >= 4)
		return get_unaligned_le32(data) |
		       (u64)get_unaligned_le32(data + len - 4) << (8 * (len - 4));
	if (!len)
		return 0;
	return data[0] | data[len / 2] << (8 * (len / 2)) | data[len - 1] << (8 * (len - 1));
}

/* NH of up to a block, padded with zeros to a whole number of pairs. */
static __always_inline struct dtab_wide nh(const u64 *key, const u8 *data, size_t len)
{
	struct dtab_wide sum = {};
	size_t i;

	for (; len >= RUN_BYTES; len -= RUN_BYTES, data += RUN_BYTES, key += 2 * RUN_PAIRS) {
		DTAB_UNROLL()
		for (i = 0; i < RUN_PAIRS; i++)
			nh_pair(&sum, key + 2 * i, data + PAIR_BYTES * i);
	}
	for (; len >= PAIR_BYTES; len -= PAIR_BYTES, data += PAIR_BYTES, key += 2)
		nh_pair(&sum, key, data);
	if (len > 8)
		dtab_wide_mac(&sum, get_unaligned_le64(data) + key[0],
			      short_word(data + 8, len - 8) + key[1]);
	else if (len)
		dtab_wide_mac(&sum, short_word(data, len) + key[0], key[1]);
	return sum;
}

static __always_inline struct dtab_fe absorb(const struct dtab_reducer *r, struct dtab_fe value,
					     struct dtab_wide sum)
{
	value = dtab_fe_mul_add(value, r->point, dtab_fe_from(sum.lo, DTAB_P89), DTAB_P89);
	return dtab_fe_mul_add(value, r->point, dtab_fe_from(sum.hi, DTAB_P89), DTAB_P89);
}

static __always_inline void more(const struct dtab_reducer *r, struct dtab_reduction *state,
				 const void *data, size_t len)
{
	while (len) {
		size_t n = min_t(size_t, len, DTAB_BYTES_BLOCK - state->used);
		struct dtab_wide sum = nh(r->nh + state->used / sizeof(u64), data, n);

		dtab_wide_add(&state->sum, sum.lo, sum.hi);
		state->used += n;
		if (state->used == DTAB_BYTES_BLOCK)
			*state = (struct dtab_reduction){ absorb(r, state->value, state->sum) };
		data += n;
		len -= n;
	}
}

static __always_inline u64 end(const struct dtab_reducer *r, const struct dtab_reduction *state)
{
	struct dtab_fe value = state->used ? absorb(r, state->value, state->sum) : state->value;

	return dtab_fe_low64(dtab_fe_mul(value, r->scale, DTAB_P89), DTAB_P89);
}

void dtab_reduce_more(const struct dtab_reducer *r, struct dtab_reduction *state,
		      const void *data, size_t len)
{
	more(r, state, data, len);
}

u64 dtab_reduce_end(const struct dtab_reducer *r, struct dtab_reduction *state)
{
	return end(r, state);
}

static noinline u64 reduce_long(const struct dtab_reducer *r, const void *data, size_t len,
				u64 header)
{
	struct dtab_reduction state;

	dtab_reduce_begin(&state, header);
	more(r, &state, data, len);
	return end(r, &state);
}

/* @sum += @factor * @word, modulo 2^128. */
static __always_inline void multiply_add(struct dtab_wide *sum, const struct dtab_wide *factor,
					 u64 word)
{
	dtab_wide_mac(sum, factor->lo, word);
	sum->hi += factor->hi * word;
}

static __always_inline u64 reduce(const struct dtab_reducer *r, const void *data, size_t len,
				  u64 header)
{
	const struct dtab_wide *factor = r->of_word;
	struct dtab_wide sum = r->offset;

	if (len >= r->short_below)
		return reduce_long(r, data, len, header);
	multiply_add(&sum, &r->of_header, header);
	if (len < 8) {
		multiply_add(&sum, factor, short_word(data, len));
		return sum.hi;
	}
	for (; len > 8; len -= 8, data += 8)
		multiply_add(&sum, factor++, get_unaligned_le64(data));
	/* The last word is read from the string's end, and what precedes it is shifted out. */
	multiply_add(&sum, factor, get_unaligned_le64(data + len - 8) >> (64 - 8 * len));
	return sum.hi;
}

u64 dtab_reduce_with(const struct dtab_reducer *r, const void *data, size_t len, u64 header)
{
	return reduce(r, data, len, header);
}

void dtab_reduce_many(const struct dtab_reducer *r, const struct dtab_string *strings, u64 *keys,
		      size_t n)
{
	size_t i;

	for (i = 0; i < n; i++)
		keys[i] = reduce(r, strings[i].data, strings[i].len, strings[i].len);
}
