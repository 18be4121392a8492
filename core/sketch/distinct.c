// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The count of distinct keys, by the s smallest hashes (Bar-Yossef, Jayram,
 * Kumar, Sivakumar and Trevisan, RANDOM 2002). If N keys are spread evenly over
 * [0, 1), the s-th smallest lies near s / N. So the largest value that is kept
 * tells N. docs/proofs.md has the interval.
 *
 * The values are kept in a binary trie that is also a heap. The path to a node
 * spells the first bits of its value, and each node holds the largest value of
 * its subtree. So the root has the largest of all, and there is just one path on
 * which a value can be. No path has more than 65 nodes, whatever the values are.
 * That bounds the time of every single addition, which a hash table would not.
 */
#include <linux/export.h>
#include <dtab/range.h>

#include "sketch.h"

#define NONE		0
#define MAX_DEPTH	65

/* The children are numbers of nodes. */
struct node {
	u64 value;
	u32 child[2];
};

/**
 * struct dtab_distinct - the sketch
 * @s: its memory is the nodes. Node 0 is not used, and one more is for a newcomer.
 * @ceiling: the largest value that it would still take
 * @root: the root's number
 * @spare: the first node that was used and is free again. Child 0 is the next.
 * @used: the highest node that was ever used
 */
struct dtab_distinct {
	struct dtab_sketch s;
	u64 ceiling;
	u32 root, spare, used;
};

static __always_inline struct node *node(const struct dtab_distinct *d, u32 number)
{
	return (struct node *)d->s.memory + number;
}

/* Each node on the path keeps the larger value, and the other goes on down. */
static void insert(struct dtab_distinct *d, u64 value)
{
	u32 *link = &d->root, bit = 64;

	while (*link != NONE) {
		struct node *n = node(d, *link);

		if (n->value == value)
			return;
		if (n->value < value)
			swap(n->value, value);
		link = &n->child[value >> --bit & 1];
	}
	*link = d->spare != NONE ? d->spare : ++d->used;
	if (d->spare != NONE)
		d->spare = node(d, d->spare)->child[0];
	*node(d, *link) = (struct node){ value };
	d->s.info.held++;
}

/* The larger child moves up into each hole. That is the second child, if there is one. */
static void drop_largest(struct dtab_distinct *d)
{
	u32 *link = &d->root, *next;
	struct node *n = node(d, *link);

	while (n->child[0] != NONE || n->child[1] != NONE) {
		next = &n->child[n->child[1] != NONE];
		n->value = node(d, *next)->value;
		link = next;
		n = node(d, *link);
	}
	n->child[0] = d->spare;
	d->spare = *link;
	*link = NONE;
	d->s.info.held--;
}

static void trim(struct dtab_distinct *d)
{
	while (d->s.info.held > d->s.info.size)
		drop_largest(d);
	if (d->s.info.held == d->s.info.size)
		d->ceiling = node(d, d->root)->value;
}

static noinline void keep(struct dtab_distinct *d, u64 value)
{
	insert(d, value);
	trim(d);
}

/* Once a sketch is full, nearly all values end at this comparison. */
static __always_inline void offer(struct dtab_distinct *d, u64 value)
{
	if (unlikely(value <= d->ceiling))
		keep(d, value);
}

/* Gives the values from the largest down: a node, then its second subtree, then its first. */
struct descent {
	u32 waiting[MAX_DEPTH + 1];
	u32 count;
};

static void descent_start(struct descent *walk, const struct dtab_distinct *d)
{
	walk->waiting[0] = d->root;
	walk->count = 1;
}

static u64 descent_next(struct descent *walk, const struct dtab_distinct *d)
{
	const struct node *n = node(d, walk->waiting[--walk->count]);
	u32 i;

	for (i = 0; i < 2; i++) {
		if (n->child[i] != NONE)
			walk->waiting[walk->count++] = n->child[i];
	}
	return n->value;
}

static size_t bytes_for(const struct dtab_sketch_info *info)
{
	return (info->size + 2) * sizeof(struct node);
}

static int create(const struct dtab *fn, const struct dtab_sketch_info *info,
		  struct dtab_distinct **sketch, const char **why)
{
	int err;

	*sketch = dtab_sketch_new(sizeof(**sketch), fn, info, bytes_for, &err, why);
	if (*sketch)
		(*sketch)->ceiling = U64_MAX;
	return err;
}

int dtab_distinct_create_for(const struct dtab_info *of, u64 fingerprint, u32 size,
			     struct dtab_distinct **sketch, const char **why)
{
	const struct dtab_sketch_info info = { DTAB_SKETCH_DISTINCT, of->k, fingerprint, size };

	*sketch = NULL;
	return dtab_sketch_check_widths(of, why) ?: create(NULL, &info, sketch, why);
}
EXPORT_SYMBOL_GPL(dtab_distinct_create_for);

int dtab_distinct_create(const struct dtab *fn, u32 size, struct dtab_distinct **sketch,
			 const char **why)
{
	int err = dtab_distinct_create_for(&fn->info, fn->fingerprint, size, sketch, why);

	if (!err)
		(*sketch)->s.fn = fn;
	return err;
}
EXPORT_SYMBOL_GPL(dtab_distinct_create);

void dtab_distinct_destroy(struct dtab_distinct *d)
{
	if (!d)
		return;
	memzero_explicit(&d->ceiling, sizeof(d->ceiling));
	dtab_sketch_free(&d->s, (d->used + 1) * sizeof(struct node));
}
EXPORT_SYMBOL_GPL(dtab_distinct_destroy);

void dtab_distinct_add(struct dtab_distinct *d, u64 key)
{
	if (dtab_sketch_takes(&d->s, 1))
		offer(d, dtab_swap(dtab_core_one(d->s.fn, key)));
}
EXPORT_SYMBOL_GPL(dtab_distinct_add);

void dtab_distinct_add_bytes(struct dtab_distinct *d, const void *data, size_t len)
{
	if (dtab_sketch_takes(&d->s, 1))
		offer(d, dtab_swap(dtab_core_bytes(d->s.fn, data, len)));
}
EXPORT_SYMBOL_GPL(dtab_distinct_add_bytes);

void dtab_distinct_add_hashes(struct dtab_distinct *d, const u64 *hashes, size_t n)
{
	/* The low half of a hash comes first in its value, and nearly always decides. */
	u32 ceiling = d->ceiling >> 32;
	size_t i;

	DTAB_UNROLL_BY_4()
	for (i = 0; i < n; i++) {
		if (likely((u32)hashes[i] > ceiling))
			continue;
		offer(d, dtab_swap(hashes[i]));
		ceiling = d->ceiling >> 32;
	}
}
EXPORT_SYMBOL_GPL(dtab_distinct_add_hashes);

static void add_many(struct dtab_distinct *d, const u64 *keys, const struct dtab_string *strings,
		     size_t n)
{
	size_t done, count;

	if (!dtab_sketch_takes(&d->s, n))
		return;
	for (done = 0; done < n; done += count) {
		count = dtab_sketch_hash(&d->s, keys, strings, done, n);
		dtab_distinct_add_hashes(d, d->s.hashes, count);
	}
}

void dtab_distinct_add_batch(struct dtab_distinct *d, const u64 *keys, size_t n)
{
	add_many(d, keys, NULL, n);
}
EXPORT_SYMBOL_GPL(dtab_distinct_add_batch);

void dtab_distinct_add_bytes_batch(struct dtab_distinct *d, const struct dtab_string *strings,
				   size_t n)
{
	add_many(d, NULL, strings, n);
}
EXPORT_SYMBOL_GPL(dtab_distinct_add_bytes_batch);

u64 dtab_distinct_largest(const struct dtab_distinct *d)
{
	return d->ceiling;
}

u64 dtab_distinct_estimate(struct dtab_distinct *d)
{
	const struct dtab_sketch_info *info = &d->s.info;

	if (d->s.spoiled)
		return U64_MAX;
	/* (s - 1) * 2^64 divided by the largest value. */
	return info->held < info->size ? info->held : dtab_rate(info->size - 1, d->ceiling);
}
EXPORT_SYMBOL_GPL(dtab_distinct_estimate);

int dtab_distinct_merge(struct dtab_distinct *into, const struct dtab_distinct *from,
			const char **why)
{
	int err = dtab_sketch_join(&into->s, &from->s, why);
	struct descent walk;
	u32 i;

	if (err)
		return err;
	into->s.info.size = min(into->s.info.size, from->s.info.size);
	trim(into);
	descent_start(&walk, from);
	for (i = 0; i < from->s.info.held; i++)
		offer(into, descent_next(&walk, from));
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_distinct_merge);

void dtab_distinct_clear(struct dtab_distinct *d)
{
	memzero_explicit(d->s.memory, (d->used + 1) * sizeof(struct node));
	d->s.info = d->s.empty;
	d->s.spoiled = false;
	d->ceiling = U64_MAX;
	d->root = NONE;
	d->spare = NONE;
	d->used = 0;
}
EXPORT_SYMBOL_GPL(dtab_distinct_clear);

const struct dtab_sketch_info *dtab_distinct_describe(const struct dtab_distinct *d)
{
	return &d->s.info;
}
EXPORT_SYMBOL_GPL(dtab_distinct_describe);

int dtab_distinct_save(const struct dtab_distinct *d, void *buf, size_t room)
{
	int err = dtab_saved_begin(&d->s, room);
	struct descent walk;
	u32 i;

	if (err)
		return err;
	descent_start(&walk, d);
	for (i = d->s.info.held; i--;) {
		put_unaligned_le64(descent_next(&walk, d), dtab_saved_word(buf, i));
		dtab_sketch_breathe(i);
	}
	dtab_saved_seal(&d->s, buf);
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_distinct_save);

static u64 saved_value(const void *buf, u32 i)
{
	return get_unaligned_le64(dtab_saved_word(buf, i));
}

int dtab_distinct_load(const struct dtab *fn, const void *buf, size_t len,
		       struct dtab_distinct **sketch, const char **why)
{
	struct dtab_sketch_info info;
	int err = dtab_saved_open(fn, buf, len, DTAB_SKETCH_DISTINCT, &info, why);
	u32 i;

	*sketch = NULL;
	for (i = 1; !err && i < info.held; i++) {
		if (saved_value(buf, i) <= saved_value(buf, i - 1))
			err = dtab_sketch_refuse(why, -EBADMSG,
						 "the sketch is damaged: its values are out of order");
		dtab_sketch_breathe(i);
	}
	err = err ?: create(fn, &info, sketch, why);
	if (err)
		return err;
	for (i = info.held; i--;) {
		keep(*sketch, saved_value(buf, i));
		dtab_sketch_breathe(i);
	}
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_distinct_load);
