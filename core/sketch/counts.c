// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Count-min (Cormode and Muthukrishnan, J. Algorithms 2005). A key adds its
 * weight to one counter in each row. Other keys add to those counters too, so
 * each is too high, and the least of them is the estimate.
 *
 * One hash serves all rows: row r takes the w bits from bit r * w on. That is
 * as good as a function for each row if k exceeds the number of rows, as
 * docs/proofs.md shows.
 *
 * No counter is above the total. So while the total does not overflow, no counter
 * needs a check. After that, each stops at U64_MAX.
 */
#include <linux/export.h>

#include "sketch.h"

/* The memory of @s is the counters, row after row. */
struct dtab_counts {
	struct dtab_sketch s;
};

static __always_inline u64 *row_of(const struct dtab_counts *c, u32 row)
{
	return (u64 *)c->s.memory + ((size_t)row << c->s.info.width_bits);
}

static size_t all_counters(const struct dtab_sketch_info *info)
{
	return (size_t)info->rows << info->width_bits;
}

static __always_inline void add_to_rows(struct dtab_counts *c, u64 hash, u64 weight, bool careful)
{
	const u32 bits = c->s.info.width_bits;
	const size_t width = BIT(bits);
	u64 *row = c->s.memory, *counter;
	u32 left = c->s.info.rows;

	do {
		counter = &row[hash & (width - 1)];
		*counter = careful ? dtab_add_or_stop(*counter, weight) : *counter + weight;
		row += width;
		hash >>= bits;
	} while (--left);
}

static noinline void add_past_the_top(struct dtab_counts *c, u64 hash, u64 weight)
{
	c->s.info.total = U64_MAX;
	add_to_rows(c, hash, weight, true);
}

static __always_inline void add_hash(struct dtab_counts *c, u64 hash, u64 weight)
{
	c->s.info.total += weight;
	if (unlikely(c->s.info.total < weight))
		add_past_the_top(c, hash, weight);
	else
		add_to_rows(c, hash, weight, false);
}

static u64 least_counter(const struct dtab_counts *c, u64 hash)
{
	const u32 bits = c->s.info.width_bits;
	u64 least = U64_MAX;
	u32 i;

	dtab_count_kernel_keys(1);
	for (i = 0; i < c->s.info.rows; i++, hash >>= bits)
		least = min(least, row_of(c, i)[hash & DTAB_MASK(bits)]);
	return least;
}

static size_t bytes_for(const struct dtab_sketch_info *info)
{
	return all_counters(info) * sizeof(u64);
}

static int create(const struct dtab *fn, const struct dtab_sketch_info *info,
		  struct dtab_counts **sketch, const char **why)
{
	int err;

	*sketch = dtab_sketch_new(sizeof(**sketch), fn, info, bytes_for, &err, why);
	if (*sketch)
		dtab_wipe((*sketch)->s.memory, (*sketch)->s.bytes);
	return err;
}

int dtab_counts_create_for(const struct dtab_info *of, u64 fingerprint, u32 rows, u32 width_bits,
			   struct dtab_counts **sketch, const char **why)
{
	const struct dtab_sketch_info info = {
		DTAB_SKETCH_COUNTS, of->k, fingerprint, .rows = rows, .width_bits = width_bits,
	};

	*sketch = NULL;
	return dtab_sketch_check_widths(of, why) ?: create(NULL, &info, sketch, why);
}
EXPORT_SYMBOL_GPL(dtab_counts_create_for);

int dtab_counts_create(const struct dtab *fn, u32 rows, u32 width_bits,
		       struct dtab_counts **sketch, const char **why)
{
	int err = dtab_counts_create_for(&fn->info, fn->fingerprint, rows, width_bits, sketch, why);

	if (!err)
		(*sketch)->s.fn = fn;
	return err;
}
EXPORT_SYMBOL_GPL(dtab_counts_create);

void dtab_counts_destroy(struct dtab_counts *c)
{
	if (c)
		dtab_sketch_free(&c->s, c->s.bytes);
}
EXPORT_SYMBOL_GPL(dtab_counts_destroy);

void dtab_counts_add(struct dtab_counts *c, u64 key, u64 weight)
{
	if (dtab_sketch_takes(&c->s, 1))
		add_hash(c, dtab_core_one(c->s.fn, key), weight);
}
EXPORT_SYMBOL_GPL(dtab_counts_add);

void dtab_counts_add_bytes(struct dtab_counts *c, const void *data, size_t len, u64 weight)
{
	if (dtab_sketch_takes(&c->s, 1))
		add_hash(c, dtab_core_bytes(c->s.fn, data, len), weight);
}
EXPORT_SYMBOL_GPL(dtab_counts_add_bytes);

/* A row at a time, as that loop is short enough for many of its cache misses to overlap. */
static __always_inline void add_by_rows(struct dtab_counts *c, const u64 *hashes,
					const u64 *weights, size_t n)
{
	const u32 bits = c->s.info.width_bits;
	size_t i;
	u32 r;

	for (r = 0; r < c->s.info.rows; r++) {
		u64 *row = row_of(c, r);

		DTAB_UNROLL_BY_4()
		for (i = 0; i < n; i++)
			row[hashes[i] >> r * bits & DTAB_MASK(bits)] += weights ? weights[i] : 1;
	}
}

void dtab_counts_add_hashes(struct dtab_counts *c, const u64 *hashes, const u64 *weights, size_t n)
{
	u64 total = dtab_add_or_stop(c->s.info.total, weights ? 0 : n);
	size_t i;

	for (i = 0; weights && i < n; i++)
		total = dtab_add_or_stop(total, weights[i]);
	if (total == U64_MAX || n == 1) {
		for (i = 0; i < n; i++)
			add_hash(c, hashes[i], weights ? weights[i] : 1);
		return;
	}
	c->s.info.total = total;
	if (weights)
		add_by_rows(c, hashes, weights, n);
	else
		add_by_rows(c, hashes, NULL, n);
}
EXPORT_SYMBOL_GPL(dtab_counts_add_hashes);

static void add_many(struct dtab_counts *c, const u64 *keys, const struct dtab_string *strings,
		     const u64 *weights, size_t n)
{
	size_t done, count;

	if (!dtab_sketch_takes(&c->s, n))
		return;
	for (done = 0; done < n; done += count) {
		count = dtab_sketch_hash(&c->s, keys, strings, done, n);
		dtab_counts_add_hashes(c, c->s.hashes, weights ? weights + done : NULL, count);
	}
}

void dtab_counts_add_batch(struct dtab_counts *c, const u64 *keys, const u64 *weights, size_t n)
{
	add_many(c, keys, NULL, weights, n);
}
EXPORT_SYMBOL_GPL(dtab_counts_add_batch);

void dtab_counts_add_bytes_batch(struct dtab_counts *c, const struct dtab_string *strings,
				 const u64 *weights, size_t n)
{
	add_many(c, NULL, strings, weights, n);
}
EXPORT_SYMBOL_GPL(dtab_counts_add_bytes_batch);

/* Returns the greatest sum of a row of @counters. */
static u64 add_counters(struct dtab_counts *c, const u64 *counters)
{
	const size_t width = BIT(c->s.info.width_bits);
	u64 *ours = c->s.memory, most = 0, sum;
	size_t i;
	u32 r;

	for (r = 0; r < c->s.info.rows; r++, ours += width, counters += width) {
		for (sum = 0, i = 0; i < width; i++) {
			sum = dtab_add_or_stop(sum, counters[i]);
			ours[i] = dtab_add_or_stop(ours[i], counters[i]);
		}
		most = max(most, sum);
	}
	return most;
}

void dtab_counts_add_counters(struct dtab_counts *c, const u64 *counters)
{
	c->s.info.total = dtab_add_or_stop(c->s.info.total, add_counters(c, counters));
}
EXPORT_SYMBOL_GPL(dtab_counts_add_counters);

u64 dtab_counts_estimate(const struct dtab_counts *c, u64 key)
{
	return c->s.fn ? least_counter(c, dtab_core_one(c->s.fn, key)) : U64_MAX;
}
EXPORT_SYMBOL_GPL(dtab_counts_estimate);

u64 dtab_counts_estimate_bytes(const struct dtab_counts *c, const void *data, size_t len)
{
	return c->s.fn ? least_counter(c, dtab_core_bytes(c->s.fn, data, len)) : U64_MAX;
}
EXPORT_SYMBOL_GPL(dtab_counts_estimate_bytes);

int dtab_counts_merge(struct dtab_counts *into, const struct dtab_counts *from, const char **why)
{
	int err = dtab_sketch_join(&into->s, &from->s, why);

	if (err)
		return err;
	add_counters(into, from->s.memory);
	into->s.info.total = dtab_add_or_stop(into->s.info.total, from->s.info.total);
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_counts_merge);

void dtab_counts_clear(struct dtab_counts *c)
{
	memset(c->s.memory, 0, c->s.bytes);
	c->s.info = c->s.empty;
	c->s.spoiled = false;
}
EXPORT_SYMBOL_GPL(dtab_counts_clear);

const struct dtab_sketch_info *dtab_counts_describe(const struct dtab_counts *c)
{
	return &c->s.info;
}
EXPORT_SYMBOL_GPL(dtab_counts_describe);

int dtab_counts_save(const struct dtab_counts *c, void *buf, size_t room)
{
	int err = dtab_saved_begin(&c->s, room);
	size_t i;

	if (err)
		return err;
	for (i = 0; i < all_counters(&c->s.info); i++) {
		put_unaligned_le64(row_of(c, 0)[i], dtab_saved_word(buf, i));
		dtab_sketch_breathe(i);
	}
	dtab_saved_seal(&c->s, buf);
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_counts_save);

/* Returns false if a row adds up to more than @total. */
static bool load_counters(struct dtab_counts *c, const void *buf, u64 total)
{
	u64 *counters = c->s.memory, sum = 0;
	size_t i;

	for (i = 0; i < all_counters(&c->s.info) && sum <= total; i++) {
		counters[i] = get_unaligned_le64(dtab_saved_word(buf, i));
		sum = dtab_add_or_stop(i & DTAB_MASK(c->s.info.width_bits) ? sum : 0, counters[i]);
		dtab_sketch_breathe(i);
	}
	c->s.info.total = total;
	return sum <= total;
}

int dtab_counts_load(const struct dtab *fn, const void *buf, size_t len,
		     struct dtab_counts **sketch, const char **why)
{
	struct dtab_sketch_info info;
	int err;

	*sketch = NULL;
	err = dtab_saved_open(fn, buf, len, DTAB_SKETCH_COUNTS, &info, why) ?:
	      create(fn, &info, sketch, why);
	if (err || load_counters(*sketch, buf, info.total))
		return err;
	dtab_counts_destroy(*sketch);
	*sketch = NULL;
	return dtab_sketch_refuse(why, -EBADMSG, "the sketch is damaged: a row exceeds its total");
}
EXPORT_SYMBOL_GPL(dtab_counts_load);
