// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A hash is the XOR of one entry of each bottom table. The hashes of a set are
 * therefore independent exactly if no subset reads every entry an even number
 * of times. A key that has an entry to itself is in no such subset and can be
 * peeled off; linear algebra over GF(2) settles what is left.
 */
#include <errno.h>
#include <string.h>

#include "../progress.h"
#include "set.h"

/* The keys that read one entry. When there is one, @keys_xor is its index. */
struct readers {
	u32 count, keys_xor;
};

struct peeling {
	const struct dtab *fn;
	const u64 *keys;
	u32 tables, bits;
	struct readers *readers;	/* entry z of table t is at t << bits | z */
	u32 *chars;			/* the bottom characters of one key */
	bool *peeled;
	u32 *queue, queued;
};

static void xor_into(u8 *sum, const u8 *row, u32 bytes)
{
	for (; bytes >= sizeof(u64); bytes -= sizeof(u64), sum += sizeof(u64), row += sizeof(u64))
		put_unaligned_le64(get_unaligned_le64(sum) ^ get_unaligned_le64(row), sum);
	while (bytes--)
		*sum++ ^= *row++;
}

/* dtab_core_bottom_char() for every table, a row at a time. Returns the end of @chars. */
static u32 *derive_all(const struct dtab *fn, u32 depth, u64 key, u32 *chars)
{
	const struct dtab_tables *level = &fn->levels.shared[depth]->tables;
	const struct dtab_shape s = level->layout.shape;
	u8 sum[DTAB_MAX_DERIVED * sizeof(u32) + sizeof(u64)];
	u32 bytes = dtab_row_bytes(&s), i, bit;

	memset(sum, 0, bytes + sizeof(u64));
	for (i = 0; i < s.chars; i++, key >>= s.in_bits)
		xor_into(sum, level->table[i] + (key & DTAB_MASK(s.in_bits)) * bytes, bytes);

	for (bit = 0; bit < s.derived * s.out_bits; bit += s.out_bits) {
		u32 derived = get_unaligned_le64(sum + bit / 8) >> bit % 8 & DTAB_MASK(s.out_bits);

		if (depth + 1 < fn->levels.depth)
			chars = derive_all(fn, depth + 1, derived, chars);
		else
			*chars++ = derived;
	}
	return chars;
}

u32 verify_set_tables(const struct dtab *fn)
{
	const struct dtab_shape *s = &fn->info.shape;

	if (fn->info.scheme == DTAB_COMPACT32)
		return s->derived + s->chars;
	return fn->levels.bottom.layout.shape.chars;
}

/* The entry that @key reads in @table. For compact32, the tables of its own characters are last. */
static u64 char_of(const struct dtab *fn, u64 key, u32 table)
{
	const struct dtab_levels *l = &fn->levels;
	const u32 derived = fn->info.shape.derived, bits = fn->info.shape.in_bits;

	if (fn->info.scheme != DTAB_COMPACT32)
		return dtab_core_bottom_char(l, key, table);
	if (table < derived)
		return dtab_core_add_up(&l->shared[0]->tables, key, table);
	return key >> (table - derived) * bits & DTAB_MASK(bits);
}

static void find_chars(struct peeling *p, u32 key)
{
	u32 t;

	if (p->fn->levels.depth && p->fn->info.scheme != DTAB_COMPACT32) {
		derive_all(p->fn, 0, p->keys[key], p->chars);
		return;
	}
	for (t = 0; t < p->tables; t++)
		p->chars[t] = char_of(p->fn, p->keys[key], t);
}

static struct readers *readers_of(const struct peeling *p, u32 table)
{
	return &p->readers[(size_t)table << p->bits | p->chars[table]];
}

static void peel_if_alone(struct peeling *p, const struct readers *r)
{
	if (r->count == 1 && !p->peeled[r->keys_xor]) {
		p->peeled[r->keys_xor] = true;
		p->queue[p->queued++] = r->keys_xor;
	}
}

/* Fills in @p->peeled, and returns how many distinct entries the @n keys read. */
static u64 peel(struct peeling *p, u32 n)
{
	u64 entries = 0;
	size_t i;
	u32 t;

	for (i = 0; i < n; i++) {
		find_chars(p, i);
		for (t = 0; t < p->tables; t++) {
			struct readers *r = readers_of(p, t);

			r->count++;
			r->keys_xor ^= i;
		}
		progress_set(i);
	}
	for (i = 0; i < (size_t)p->tables << p->bits; i++) {
		entries += !!p->readers[i].count;
		peel_if_alone(p, &p->readers[i]);
	}
	for (i = 0; i < p->queued && p->queued < n; i++) {
		find_chars(p, p->queue[i]);
		for (t = 0; t < p->tables; t++) {
			struct readers *r = readers_of(p, t);

			r->count--;
			r->keys_xor ^= p->queue[i];
			peel_if_alone(p, r);
		}
	}
	return entries;
}

#define SET_WORDS	(VERIFY_MAX_RANK / 64)

/*
 * A basis of the subsets that read evenly all entries seen so far. Bit b of
 * @member[i] says that key i is in subset b. The last key of subset b is key
 * b, until the subset is dropped and is empty.
 */
struct even_sets {
	u32 keys, dimension;
	u64 member[VERIFY_MAX_RANK][SET_WORDS];
};

static bool is_member(const struct even_sets *e, u32 key, u32 set)
{
	return e->member[key][set / 64] >> set % 64 & 1;
}

/* Adds the first of the subsets in @odd to all of them, itself included, which evens them. */
static void make_even(struct even_sets *e, const u64 odd[SET_WORDS])
{
	u32 word = 0, first, i, w;

	while (!odd[word]) {
		if (++word == SET_WORDS)
			return;
	}
	first = 64 * word + __builtin_ctzll(odd[word]);
	for (i = 0; i <= first; i++) {
		if (!is_member(e, i, first))
			continue;
		for (w = word; w < SET_WORDS; w++)
			e->member[i][w] ^= odd[w];
	}
	e->dimension--;
}

static int compare_u64(const void *a, const void *b)
{
	return (*(const u64 *)a > *(const u64 *)b) - (*(const u64 *)a < *(const u64 *)b);
}

/* @reads holds, for each key, its character in one table above its index. */
static void see_table(struct even_sets *e, u64 *reads)
{
	u64 odd[SET_WORDS] = {};
	u32 i, w;

	qsort(reads, e->keys, sizeof(*reads), compare_u64);
	for (i = 0; i < e->keys; i++) {
		for (w = 0; w < SET_WORDS; w++)
			odd[w] ^= e->member[(u32)reads[i]][w];
		if (i + 1 == e->keys || reads[i + 1] >> 32 != reads[i] >> 32) {
			make_even(e, odd);
			memset(odd, 0, sizeof(odd));
		}
	}
}

/* Of the @n keys that @index lists, keeps there the earliest dependent set. Returns its size. */
static u32 find_dependent(const struct peeling *p, u32 *index, u32 n)
{
	struct even_sets *e = cmd_alloc(1, sizeof(*e));
	u64 reads[VERIFY_MAX_RANK];
	u32 size = 0, set = 0, i, t;

	e->keys = n;
	e->dimension = n;
	for (i = 0; i < n; i++)
		e->member[i][i / 64] = BIT_ULL(i % 64);

	for (t = 0; t < p->tables && e->dimension; t++) {
		for (i = 0; i < n; i++)
			reads[i] = char_of(p->fn, p->keys[index[i]], t) << 32 | i;
		see_table(e, reads);
	}

	if (e->dimension) {
		while (!is_member(e, set, set))
			set++;
		for (i = 0; i <= set; i++) {
			if (is_member(e, i, set))
				index[size++] = index[i];
		}
	}
	free(e);
	return size;
}

int verify_set(const struct dtab *fn, const u64 *keys, u32 n, struct certificate *cert)
{
	const struct dtab_levels *l = &fn->levels;
	const u32 bits = max(l->bottom.layout.shape.in_bits, l->direct.layout.shape.in_bits);
	struct peeling p = { fn, keys, verify_set_tables(fn), bits };
	u64 bytes = ((u64)p.tables << p.bits) * sizeof(*p.readers);
	u32 ranked = 0, i;

	if (bytes > LONG_MAX || !dtab_mem_fits(bytes))
		return -ENOMEM;
	p.readers = dtab_mem_alloc(bytes, 0);
	if (!p.readers)
		return -ENOMEM;
	memset(p.readers, 0, bytes);
	p.chars = cmd_alloc(p.tables, sizeof(*p.chars));
	p.peeled = cmd_alloc(n + 1, sizeof(*p.peeled));
	p.queue = cmd_alloc(n + 1, sizeof(*p.queue));

	cert->entries = peel(&p, n);
	cert->unpeeled = n - p.queued;
	for (i = 0; i < n && ranked < VERIFY_MAX_RANK; i++) {
		if (!p.peeled[i])
			cert->witness[ranked++] = i;
	}
	cert->nr_witnesses = find_dependent(&p, cert->witness, ranked);

	if (cert->nr_witnesses)
		cert->verdict = VERDICT_DEPENDENT;
	else if (ranked == cert->unpeeled)
		cert->verdict = VERDICT_INDEPENDENT;
	else
		cert->verdict = n > cert->entries ? VERDICT_CROWDED : VERDICT_UNDECIDED;

	free(p.queue);
	free(p.peeled);
	free(p.chars);
	dtab_mem_free(p.readers, bytes);
	return 0;
}
