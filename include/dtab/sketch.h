/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Sketches whose error bounds are proved for every set of keys: a count of
 * distinct keys (bottom-s), and a count for each key (count-min).
 *
 * The keys must not depend on the function. In particular, keys that a function
 * has sampled or sharded need another function here. A 1% sample holds just the
 * smallest hashes, so its own function would count it as the whole. The bounds
 * cover strings of up to 1 GiB each.
 *
 * A sketch has one writer at a time, and nobody may read it meanwhile. It takes
 * no lock. A module keeps one for each CPU and merges them, and must itself keep
 * out whatever can nest on one CPU: interrupts, and preemption on PREEMPT_RT.
 *
 * Creating, loading, saving and destroying may sleep. The other calls never
 * allocate, sleep or lock, and work in every context. The function must outlive
 * the sketch. @why, unless it is %NULL, gets a constant string on failure.
 *
 * A sketch that was loaded or created without its function takes hashes and other
 * sketches, but no keys. If it is given one, it is spoiled: its estimates are
 * all ones, and saving, merging and intervals fail, until it is cleared.
 */
#ifndef _DTAB_SKETCH_H
#define _DTAB_SKETCH_H

#include <dtab/dtab.h>

#ifndef __KERNEL__
#pragma push_macro("u32")
#pragma push_macro("u64")
#undef u32
#undef u64
#define u32 uint32_t
#define u64 uint64_t
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A value takes 16 bytes, and a counter 8. */
#define DTAB_DISTINCT_MIN_SIZE		2
#define DTAB_DISTINCT_MAX_SIZE		16777216U
#define DTAB_COUNTS_MAX_WIDTH_BITS	24

/* How much of a saved sketch dtab_sketch_peek() needs. */
#define DTAB_SKETCH_HEAD_BYTES		48

/**
 * enum dtab_sketch_kind - the sketches
 * @DTAB_SKETCH_DISTINCT: the count of distinct keys
 * @DTAB_SKETCH_COUNTS: count-min
 */
enum dtab_sketch_kind {
	DTAB_SKETCH_DISTINCT = 1,
	DTAB_SKETCH_COUNTS = 2,
};

/**
 * struct dtab_sketch_info - what a sketch is; the other kind's members are zero
 * @kind: an &enum dtab_sketch_kind
 * @k: the independence that its bounds rest on
 * @fingerprint: that of its function, as from dtab_fingerprint()
 * @size: distinct keys: the most values that it keeps
 * @held: how many it has. While that is below @size, it is the count itself.
 * @rows: count-min: its rows
 * @width_bits: a row has 2^@width_bits counters
 * @total: the sum of all weights. It stops at 2^64 - 1, and so does each counter.
 * @reserved: zero
 */
struct dtab_sketch_info {
	__u32 kind;
	__u32 k;
	__aligned_u64 fingerprint;
	__u32 size;
	__u32 held;
	__u32 rows;
	__u32 width_bits;
	__aligned_u64 total;
	__aligned_u64 reserved[2];
};

struct dtab_distinct;

/**
 * dtab_distinct_create() - make a sketch that counts distinct keys
 * @fn: a function with 64-bit keys and hashes, and k of at least 2
 * @size: how many values it keeps, from 2 to 2^24. The error falls with the
 *	square root of this; "dtab plan --for distinct" finds the size and the k.
 * @sketch: gets the sketch, or %NULL on failure
 * @why: gets the cause of a failure
 *
 * Return: 0; -EINVAL for a bad size or a narrow function; -ERANGE if k is too
 * low; or -ENOMEM.
 */
int dtab_distinct_create(const struct dtab *fn, u32 size, struct dtab_distinct **sketch,
			 const char **why);

/**
 * dtab_distinct_create_for() - the same for a function that is elsewhere, as in a slot
 * @info: the function's description
 * @fingerprint: its fingerprint
 * @size: how many values the sketch keeps
 * @sketch: gets the sketch, which takes hashes but no keys
 * @why: gets the cause of a failure
 *
 * Return: that of dtab_distinct_create().
 */
int dtab_distinct_create_for(const struct dtab_info *info, u64 fingerprint, u32 size,
			     struct dtab_distinct **sketch, const char **why);

/**
 * dtab_distinct_add() - add a number
 * @sketch: the sketch
 * @key: the key. Adding it again changes nothing.
 *
 * Besides the hash, this visits at most 130 values, whatever the size and the keys.
 */
void dtab_distinct_add(struct dtab_distinct *sketch, u64 key);

/**
 * dtab_distinct_add_batch() - add many numbers, faster
 * @sketch: the sketch
 * @keys: the keys
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_distinct_add_batch(struct dtab_distinct *sketch, const u64 *keys, size_t n);

/**
 * dtab_distinct_add_bytes() - add a byte string
 * @sketch: the sketch
 * @data: the string, at any alignment
 * @len: its length
 */
void dtab_distinct_add_bytes(struct dtab_distinct *sketch, const void *data, size_t len);

/**
 * dtab_distinct_add_bytes_batch() - add many byte strings, faster
 * @sketch: the sketch
 * @strings: the strings
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_distinct_add_bytes_batch(struct dtab_distinct *sketch, const struct dtab_string *strings,
				   size_t n);

/**
 * dtab_distinct_add_hashes() - add keys that are hashed already
 * @sketch: the sketch
 * @hashes: their hashes, which must be by the sketch's own function
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_distinct_add_hashes(struct dtab_distinct *sketch, const u64 *hashes, size_t n);

/**
 * dtab_distinct_estimate() - the number of distinct keys
 * @sketch: the sketch
 *
 * Return: the estimate, rounded down. Below the size it is the number of
 * different hashes, and so exact unless two keys share one.
 */
u64 dtab_distinct_estimate(struct dtab_distinct *sketch);

/**
 * dtab_distinct_merge() - add the keys of another sketch
 * @into: the sketch that gets them. It keeps the smaller size and the smaller k.
 * @from: a sketch of the same function, which stays as it is
 * @why: gets the cause of a failure
 *
 * The time grows with the size, and the call does not yield.
 *
 * Return: 0, or -EINVAL if the functions differ or a sketch is spoiled.
 */
int dtab_distinct_merge(struct dtab_distinct *into, const struct dtab_distinct *from,
			const char **why);

/**
 * dtab_distinct_clear() - make a sketch empty, with the size and k that it began with
 * @sketch: the sketch
 */
void dtab_distinct_clear(struct dtab_distinct *sketch);

/**
 * dtab_distinct_describe() - a sketch's function, size and fill
 * @sketch: the sketch
 *
 * Return: the description, which lives and changes with @sketch.
 */
const struct dtab_sketch_info *dtab_distinct_describe(const struct dtab_distinct *sketch);

/**
 * dtab_distinct_save() - write a sketch as "dtab merge" reads it
 * @sketch: the sketch
 * @buf: gets dtab_sketch_saved_bytes() of its description, at any alignment
 * @room: the size of @buf
 *
 * The bytes depend only on the function, its k, the size and the set of keys.
 *
 * Return: 0; -ENOSPC if @room is too small; or -EINVAL if @sketch is spoiled.
 */
int dtab_distinct_save(const struct dtab_distinct *sketch, void *buf, size_t room);

/**
 * dtab_distinct_load() - make a sketch from a saved one
 * @fn: the function that it was made with, or %NULL if no keys are to be added
 * @buf: the saved sketch, at any alignment
 * @len: its exact length
 * @sketch: gets the sketch, or %NULL on failure
 * @why: gets the cause of a failure
 *
 * Return: 0; an error of dtab_sketch_peek(); -EINVAL if it is of the other kind
 * or of another function; or -ENOMEM.
 */
int dtab_distinct_load(const struct dtab *fn, const void *buf, size_t len,
		       struct dtab_distinct **sketch, const char **why);

/**
 * dtab_distinct_destroy() - wipe and free a sketch
 * @sketch: the sketch, or %NULL
 */
void dtab_distinct_destroy(struct dtab_distinct *sketch);

struct dtab_counts;

/**
 * dtab_counts_create() - make a count-min sketch
 * @fn: a function with 64-bit keys and hashes, and k of at least @rows + 1
 * @rows: how many rows. They share one hash, so @rows * @width_bits is at most 64.
 * @width_bits: a row has 2^@width_bits counters; from 1 to 24
 * @sketch: gets the sketch, or %NULL on failure
 * @why: gets the cause of a failure
 *
 * An estimate is never too low. For one key, chosen without sight of the sketch,
 * it is too high by over c * total / 2^@width_bits with a chance of at most
 * c^-@rows. To ask about many keys, add up their chances.
 *
 * Return: 0; -EINVAL for a bad shape or a narrow function; -ERANGE if k is too
 * low; or -ENOMEM.
 */
int dtab_counts_create(const struct dtab *fn, u32 rows, u32 width_bits,
		       struct dtab_counts **sketch, const char **why);

/**
 * dtab_counts_create_for() - the same for a function that is elsewhere, as in a slot
 * @info: the function's description
 * @fingerprint: its fingerprint
 * @rows: how many rows
 * @width_bits: a row has 2^@width_bits counters
 * @sketch: gets the sketch, which takes hashes and counters but no keys
 * @why: gets the cause of a failure
 *
 * Return: that of dtab_counts_create().
 */
int dtab_counts_create_for(const struct dtab_info *info, u64 fingerprint, u32 rows, u32 width_bits,
			   struct dtab_counts **sketch, const char **why);

/**
 * dtab_counts_add() - add to the count of a number
 * @sketch: the sketch
 * @key: the key
 * @weight: how much to add
 */
void dtab_counts_add(struct dtab_counts *sketch, u64 key, u64 weight);

/**
 * dtab_counts_add_batch() - add to the counts of many numbers, faster
 * @sketch: the sketch
 * @keys: the keys
 * @weights: how much to add for each, or %NULL for 1
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_counts_add_batch(struct dtab_counts *sketch, const u64 *keys, const u64 *weights,
			   size_t n);

/**
 * dtab_counts_add_bytes() - add to the count of a byte string
 * @sketch: the sketch
 * @data: the string, at any alignment
 * @len: its length
 * @weight: how much to add
 */
void dtab_counts_add_bytes(struct dtab_counts *sketch, const void *data, size_t len, u64 weight);

/**
 * dtab_counts_add_bytes_batch() - add to the counts of many byte strings, faster
 * @sketch: the sketch
 * @strings: the strings
 * @weights: how much to add for each, or %NULL for 1
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_counts_add_bytes_batch(struct dtab_counts *sketch, const struct dtab_string *strings,
				 const u64 *weights, size_t n);

/**
 * dtab_counts_add_hashes() - add to the counts of keys that are hashed already
 * @sketch: the sketch
 * @hashes: their hashes, which must be by the sketch's own function
 * @weights: how much to add for each, or %NULL for 1
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_counts_add_hashes(struct dtab_counts *sketch, const u64 *hashes, const u64 *weights,
			    size_t n);

/**
 * dtab_counts_add_counters() - add counters that were filled elsewhere, as by BPF
 * @sketch: the sketch
 * @counters: as many as the sketch has, row after row, by the sketch's own function
 *
 * The total grows by the greatest sum of a row. The sums differ if the counters
 * were read while they changed, and the interval is not proved for such counters.
 */
void dtab_counts_add_counters(struct dtab_counts *sketch, const u64 *counters);

/**
 * dtab_counts_estimate() - the count of a number
 * @sketch: the sketch
 * @key: the key
 *
 * Return: the estimate. 2^64 - 1 stands for that or more, and is also the answer
 * of a sketch without its function.
 */
u64 dtab_counts_estimate(const struct dtab_counts *sketch, u64 key);

/**
 * dtab_counts_estimate_bytes() - the count of a byte string
 * @sketch: the sketch
 * @data: the string, at any alignment
 * @len: its length
 *
 * Return: the estimate, as from dtab_counts_estimate().
 */
u64 dtab_counts_estimate_bytes(const struct dtab_counts *sketch, const void *data, size_t len);

/**
 * dtab_counts_merge() - add the counts of another sketch
 * @into: the sketch that gets them. It keeps the smaller k.
 * @from: a sketch of the same function and shape, which stays as it is
 * @why: gets the cause of a failure
 *
 * The time grows with the number of counters, and the call does not yield.
 *
 * Return: 0, or -EINVAL if the functions or shapes differ or a sketch is spoiled.
 */
int dtab_counts_merge(struct dtab_counts *into, const struct dtab_counts *from, const char **why);

/**
 * dtab_counts_clear() - make a sketch empty, with the k that it began with
 * @sketch: the sketch
 */
void dtab_counts_clear(struct dtab_counts *sketch);

/**
 * dtab_counts_describe() - a sketch's function, shape and total
 * @sketch: the sketch
 *
 * Return: the description, which lives and changes with @sketch.
 */
const struct dtab_sketch_info *dtab_counts_describe(const struct dtab_counts *sketch);

/**
 * dtab_counts_save() - write a sketch as "dtab merge" reads it
 * @sketch: the sketch
 * @buf: gets dtab_sketch_saved_bytes() of its description, at any alignment
 * @room: the size of @buf
 *
 * Return: 0; -ENOSPC if @room is too small; or -EINVAL if @sketch is spoiled.
 */
int dtab_counts_save(const struct dtab_counts *sketch, void *buf, size_t room);

/**
 * dtab_counts_load() - make a sketch from a saved one
 * @fn: the function that it was made with, or %NULL if no key is to be added or asked about
 * @buf: the saved sketch, at any alignment
 * @len: its exact length
 * @sketch: gets the sketch, or %NULL on failure
 * @why: gets the cause of a failure
 *
 * Return: that of dtab_distinct_load().
 */
int dtab_counts_load(const struct dtab *fn, const void *buf, size_t len,
		     struct dtab_counts **sketch, const char **why);

/**
 * dtab_counts_destroy() - wipe and free a sketch
 * @sketch: the sketch, or %NULL
 */
void dtab_counts_destroy(struct dtab_counts *sketch);

/**
 * dtab_sketch_saved_bytes() - the length of a sketch when it is saved
 * @info: its description
 *
 * Return: the length, which is at most 256 MiB and 56 bytes.
 */
size_t dtab_sketch_saved_bytes(const struct dtab_sketch_info *info);

/**
 * dtab_sketch_peek() - find out what a saved sketch is, from its start alone
 * @buf: its first %DTAB_SKETCH_HEAD_BYTES, or more
 * @len: the length of @buf
 * @info: gets the description. Only loading checks that against the checksum.
 * @why: gets the cause of a failure
 *
 * Return: 0; -EBADMSG if it is no sketch, or is cut or damaged; or -EOPNOTSUPP
 * if it is from a later release.
 */
int dtab_sketch_peek(const void *buf, size_t len, struct dtab_sketch_info *info, const char **why);

#ifndef __KERNEL__
/* The least risk that the intervals take. */
#define DTAB_MIN_RISK	1e-40

/**
 * struct dtab_interval - an estimate, and what is proved of it
 * @estimate: the estimate
 * @low: the true count is at least this
 * @high: and at most this
 * @risk: except with at most this chance. It is the risk that was asked for, plus
 *	the little that equal hashes, strings, rounding and a bad draw can add. For
 *	an exact count of distinct keys it is only that little.
 */
struct dtab_interval {
	u64 estimate;
	u64 low;
	u64 high;
	double risk;
};

/**
 * dtab_distinct_interval() - the number of distinct keys, with its proved interval
 * @sketch: the sketch
 * @risk: the chance that the interval may miss; at least 1e-40, and below 1
 * @interval: gets the result
 *
 * The risk is that of one look, at a time that does not depend on the sketch.
 *
 * Return: 0, or -EINVAL if @risk is out of range or @sketch is spoiled.
 */
int dtab_distinct_interval(struct dtab_distinct *sketch, double risk,
			   struct dtab_interval *interval);

/**
 * dtab_counts_interval() - the proved interval of one key's count
 * @sketch: the sketch
 * @estimate: from dtab_counts_estimate() or dtab_counts_estimate_bytes()
 * @risk: the chance that the interval may miss; at least 1e-40, and below 1
 * @interval: gets the result
 *
 * Return: 0; -EINVAL if @risk is out of range or @sketch is spoiled; or
 * -EOVERFLOW if the total has reached 2^64 - 1.
 */
int dtab_counts_interval(const struct dtab_counts *sketch, u64 estimate, double risk,
			 struct dtab_interval *interval);
#endif

#ifdef __cplusplus
}
#endif

#ifndef __KERNEL__
#pragma pop_macro("u32")
#pragma pop_macro("u64")
#endif

#endif /* _DTAB_SKETCH_H */
