// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * dtab beside the kernel's own hashes. Each read of dtab_bench in debugfs
 * checks and times every row once, and gives a line "name nanoseconds units"
 * for each. guest.c makes rounds of that.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/debugfs.h>
#include <linux/jhash.h>
#include <linux/kernel_read_file.h>
#include <linux/module.h>
#include <linux/random.h>
#include <linux/seq_file.h>
#include <linux/siphash.h>
#include <linux/sort.h>
#include <linux/timekeeping.h>
#include <linux/vmalloc.h>
#include <linux/xxhash.h>
#include <dtab/sketch.h>

#include "../../../kernel/state.h"
#include "../calls.h"
#include "../random.h"

#define BATCH_KEYS	65536
#define CALL_KEYS	8192
#define MIN_TURNS	3
#define MAX_TURNS	256
#define TEXT_BYTES	(BATCH_KEYS * sizeof(u32))
#define SLICE_NS	(4 * NSEC_PER_MSEC)
#define WARM_NS		(12 * NSEC_PER_MSEC)
#define CHECK_KEYS	64
#define MAX_FILE_BYTES	SZ_16M

/* The neighbour of a crowded row, as "dtab bench" has it for 512 KiB of L2 and 32 MiB of L3. */
#define CROWDED_KEYS	256
#define CROWDED_RUNS	16
#define JUNK_BYTES	SZ_2M
#define JUNK_PARTS	48

#define SKETCH_KEYS	4000000
#define SKETCH_SIZE	4096

static char *variant;
module_param(variant, charp, 0);
MODULE_PARM_DESC(variant, "dtab has another scheme32: time only that, under this name");

static char *ipv4;
module_param(ipv4, charp, 0);
MODULE_PARM_DESC(ipv4, "A file of real 32-bit keys, in the machine's byte order");

static siphash_key_t sip_key;
static hsiphash_key_t hsip_key;
static u32 seed;

/**
 * struct contestant - one hash function in the race
 * @name: in the rows' names
 * @calls: as call_each()
 * @expect: the right hash of a key, found another way
 * @tables: whether it has any that must be warmed
 */
struct contestant {
	const char *name;
	void (*calls)(const void *keys, void *hashes, size_t n, bool chained, enum bench_kind kind);
	u64 (*expect)(struct bench_key key);
	bool tables;
};

#define DEFINE_CALLS(name)								\
static void name##_calls(const void *keys, void *hashes, size_t n, bool chained,	\
			 enum bench_kind kind)						\
{											\
	call_each(NULL, keys, hashes, n, chained, kind, name##_one);			\
}

/* A number is the string of its little-endian bytes, which are put in @room. */
static __always_inline struct bench_key as_bytes(struct bench_key key, u64 *room)
{
	if (key.kind == BENCH_BYTES)
		return key;
	put_unaligned_le64(key.number, room);
	return (struct bench_key){ BENCH_BYTES, 0, (u8 *)room, bench_hash_bits(key.kind) / 8 };
}

static __always_inline u64 ours_one(const struct contestant *c, struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return dtab_hash(key.number);
	return key.kind == BENCH_U64 ? dtab_hash64(key.number) : dtab_hash_bytes(key.data, key.len);
}

static u64 ours_expect(struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return dtab_core_reference(dtab_exported.keys32, key.number);
	if (key.kind == BENCH_U64)
		return dtab_core_reference(dtab_exported.keys64, key.number);
	return dtab_eval_bytes(dtab_exported.keys64, key.data, key.len, &key.number) ?: key.number;
}

/* Each peer is called in its fixed-width form, and checked against its general one. */
static __always_inline u64 sip_one(const struct contestant *c, struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return siphash_1u32(key.number, &sip_key);
	if (key.kind == BENCH_U64)
		return siphash_1u64(key.number, &sip_key);
	return siphash(key.data, key.len, &sip_key);
}

static u64 sip_expect(struct bench_key key)
{
	u64 room;

	key = as_bytes(key, &room);
	return __siphash_unaligned(key.data, key.len, &sip_key);
}

static __always_inline u64 hsip_one(const struct contestant *c, struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return hsiphash_1u32(key.number, &hsip_key);
	if (key.kind == BENCH_U64)
		return hsiphash_2u32(key.number, key.number >> 32, &hsip_key);
	return hsiphash(key.data, key.len, &hsip_key);
}

static u64 hsip_expect(struct bench_key key)
{
	u64 room;

	key = as_bytes(key, &room);
	return __hsiphash_unaligned(key.data, key.len, &hsip_key);
}

static __always_inline u64 jenkins_one(const struct contestant *c, struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return jhash_1word(key.number, seed);
	if (key.kind == BENCH_U64)
		return jhash_2words(key.number, key.number >> 32, seed);
	return jhash(key.data, key.len, seed);
}

static u64 jenkins_expect(struct bench_key key)
{
	u32 halves[] = { key.number, key.number >> 32 };

	if (key.kind == BENCH_BYTES)
		return jhash2((const u32 *)key.data, key.len / sizeof(u32), seed);
	return jhash2(halves, bench_hash_bits(key.kind) / 32, seed);
}

static __always_inline u64 xxh_one(const struct contestant *c, struct bench_key key)
{
	u64 room;

	key = as_bytes(key, &room);
	return xxh64(key.data, key.len, seed);
}

static u64 xxh_expect(struct bench_key key)
{
	struct xxh64_state state;
	u64 room;

	key = as_bytes(key, &room);
	xxh64_reset(&state, seed);
	xxh64_update(&state, key.data, key.len);
	return xxh64_digest(&state);
}

DEFINE_CALLS(ours)
DEFINE_CALLS(sip)
DEFINE_CALLS(hsip)
DEFINE_CALLS(jenkins)
DEFINE_CALLS(xxh)

static void batch_calls(const void *keys, void *hashes, size_t n, bool chained,
			enum bench_kind kind)
{
	if (kind == BENCH_U32)
		dtab_hash_batch(keys, hashes, n);
	else
		dtab_hash64_batch(keys, hashes, n);
}

static const struct contestant peers[] = {
	{ "siphash", sip_calls, sip_expect },
	{ "hsiphash", hsip_calls, hsip_expect },
	{ "jhash", jenkins_calls, jenkins_expect },
	{ "xxh64", xxh_calls, xxh_expect },
};

static const struct contestant ours = { "dtab", ours_calls, ours_expect, true };
static const struct contestant batch = { "dtab", batch_calls, ours_expect, true };

/* The 32-bit keys come last, next in time to the device's row that guest.c takes. */
static const struct keyset {
	const char *name;
	enum bench_kind kind;
	size_t len;
	bool listed;
} keysets[] = {
	{ "bytes1024", BENCH_BYTES, 1024 },
	{ "bytes16", BENCH_BYTES, 16 },
	{ "random64", BENCH_U64, sizeof(u64) },
	{ "ipv4", BENCH_U32, sizeof(u32), true },
	{ "random32", BENCH_U32, sizeof(u32) },
};

struct race {
	u64 words[BATCH_KEYS], hashes[BATCH_KEYS];
	struct dtab_string strings[CALL_KEYS];
	u64 ns[MAX_TURNS];
	u64 counter;
	const struct keyset *set;
	const void *keys;
	size_t n;
	struct seq_file *out;
	void *list;
	size_t list_keys;
	u8 *junk[JUNK_PARTS];
	u32 junk_turn;
};

static void choose_keys(struct race *r, const struct keyset *set)
{
	size_t i;

	r->set = set;
	r->keys = r->words;
	r->n = CALL_KEYS;
	if (set->kind != BENCH_BYTES)
		return;
	r->keys = r->strings;
	r->n = min_t(size_t, CALL_KEYS, TEXT_BYTES / set->len);
	for (i = 0; i < r->n; i++)
		r->strings[i] = (struct dtab_string){ (u8 *)r->words + i * set->len, set->len };
}

static void next_keys(struct race *r)
{
	size_t i;

	if (!r->set->listed)
		r->counter = bench_random(r->words, r->n * r->set->len, r->counter);
	for (i = 0; r->set->listed && i < r->n; i++)
		dtab_put(r->words, i, 32,
			 dtab_get(r->list, (size_t)r->counter++ % r->list_keys, 32));
}

/* Hashes fresh keys, and returns the time. */
static u64 chunk(struct race *r, const struct contestant *c, bool chained)
{
	u64 start;

	next_keys(r);
	cond_resched();
	start = ktime_get_ns();
	c->calls(r->keys, r->hashes, r->n, chained, r->set->kind);
	return ktime_get_ns() - start;
}

static int check(struct race *r, const struct contestant *c, bool chained)
{
	enum bench_kind kind = r->set->kind;
	u32 bits = bench_hash_bits(kind);
	size_t i;

	chunk(r, c, chained);
	for (i = 0; i < r->n; i += r->n / CHECK_KEYS | 1) {
		u64 want = c->expect(key_at(kind, r->keys, i)) & GENMASK_ULL(bits - 1, 0);

		if (dtab_get(r->hashes, i, bits) != want) {
			pr_err("%s gives wrong hashes of %s\n", c->name, r->set->name);
			return -EIO;
		}
	}
	return 0;
}

static int compare(const void *a, const void *b)
{
	return (*(const u64 *)a > *(const u64 *)b) - (*(const u64 *)a < *(const u64 *)b);
}

/* A guest's clock runs on while the host runs others, so the median chunk counts. */
static void report(struct race *r, const struct contestant *c, const char *mode, u64 *ns, u32 turns)
{
	sort(ns, turns, sizeof(*ns), compare, NULL);
	seq_printf(r->out, "%s/%s/%s %llu %zu\n", r->set->name, mode, c->name,
		   (ns[(turns - 1) / 2] + ns[turns / 2]) / 2, r->n);
}

static int row(struct race *r, const struct contestant *c, const char *mode, bool chained)
{
	int err = check(r, c, chained);
	u64 spent = 0;
	u32 turns;

	if (err)
		return err;
	while (c->tables && r->set->kind == BENCH_U32 && spent < WARM_NS)
		spent += chunk(r, c, chained);
	for (spent = 0, turns = 0; turns < MAX_TURNS && (turns < MIN_TURNS || spent < SLICE_NS);
	     spent += r->ns[turns++])
		r->ns[turns] = chunk(r, c, chained);
	report(r, c, mode, r->ns, turns);
	return 0;
}

/* The first runs only warm L3. The time of reading the clock is taken off. */
static void crowded_row(struct race *r, const struct contestant *c)
{
	u64 spent = 0, ns;
	size_t at;
	int run;

	for (run = -CROWDED_RUNS; run < CROWDED_RUNS; run++) {
		u8 *junk = r->junk[r->junk_turn++ % JUNK_PARTS];

		for (at = 0; at < JUNK_BYTES; at += DTAB_LINE_BYTES)
			WRITE_ONCE(junk[at], junk[at] + 1);
		r->n = 0;
		chunk(r, c, false);
		ns = chunk(r, c, false);
		r->n = CROWDED_KEYS;
		ns = max(chunk(r, c, false), ns + 1) - ns;
		spent += run < 0 ? 0 : ns;
	}
	spent /= CROWDED_RUNS;
	report(r, c, "crowded", &spent, 1);
	r->n = CALL_KEYS;
}

static int call_rows(struct race *r, const struct contestant *c)
{
	int err = r->set->listed ? 0 : row(r, c, "latency", true);

	if (!err && r->set->kind == BENCH_U32 && !r->set->listed)
		crowded_row(r, c);
	return err ?: row(r, c, "call", false);
}

/* A variant has only dtab's own rows of 32-bit keys. */
static int keyset_rows(struct race *r)
{
	struct contestant calls = ours, batches = batch;
	int err = 0;
	size_t i;

	if ((r->set->listed && !r->list_keys) || (variant && r->set->kind != BENCH_U32))
		return 0;
	calls.name = variant ?: ours.name;
	batches.name = calls.name;
	for (i = 0; i < ARRAY_SIZE(peers) && !variant && !err; i++)
		err = call_rows(r, &peers[i]);
	err = err ?: call_rows(r, &calls);
	if (err || r->set->kind == BENCH_BYTES || r->set->listed)
		return err;
	r->n = BATCH_KEYS;
	return row(r, &batches, "batch", false);
}

/* One sketch takes all the keys, in turns with SipHash. Its first keys cost more, so all count. */
static int sketch_rows(struct race *r)
{
	static const struct keyset set = { "distinct", BENCH_U64, sizeof(u64) };
	const struct dtab_params params = { .scheme = DTAB_WORD, .k = 8 };
	u64 ours_ns = 0, sip_ns = 0, start, estimate;
	struct dtab_distinct *sketch;
	struct dtab *fn;
	size_t done, i;
	int err;

	err = dtab_create(&params, &fn, NULL) ?:
	      dtab_distinct_create(fn, SKETCH_SIZE, &sketch, NULL);
	if (err)
		goto out;
	choose_keys(r, &set);
	r->n = BATCH_KEYS;
	for (done = 0; done < SKETCH_KEYS; done += r->n) {
		sip_ns += chunk(r, &peers[0], false);
		start = ktime_get_ns();
		for (i = 0; i < r->n; i++)
			dtab_distinct_add(sketch, r->words[i]);
		ours_ns += ktime_get_ns() - start;
	}
	seq_printf(r->out, "distinct/call/siphash %llu %zu\ndistinct/call/dtab %llu %zu\n", sip_ns,
		   done, ours_ns, done);
	estimate = dtab_distinct_estimate(sketch);
	err = estimate > done / 2 && estimate < 2 * done ? 0 : -EIO;
	dtab_distinct_destroy(sketch);
out:
	dtab_destroy(fn);
	return err;
}

static int race_prepare(struct race *r)
{
	ssize_t bytes = 0;
	size_t i;

	r->counter = get_random_u64();
	for (i = 0; i < JUNK_PARTS; i++) {
		r->junk[i] = alloc_pages_exact(JUNK_BYTES, GFP_KERNEL | __GFP_ZERO);
		if (!r->junk[i])
			return -ENOMEM;
	}
	if (ipv4)
		bytes = kernel_read_file_from_path(ipv4, 0, &r->list, MAX_FILE_BYTES, NULL,
						   READING_UNKNOWN);
	if (bytes < 0)
		return bytes;
	r->list_keys = bytes / sizeof(u32);
	return 0;
}

static void race_free(struct race *r)
{
	size_t i;

	for (i = 0; i < JUNK_PARTS && r->junk[i]; i++)
		free_pages_exact(r->junk[i], JUNK_BYTES);
	vfree(r->list);
	vfree(r);
}

static int round_show(struct seq_file *out, void *unused)
{
	struct race *r = vzalloc(sizeof(*r));
	size_t i;
	int err;

	if (!r)
		return -ENOMEM;
	r->out = out;
	err = race_prepare(r) ?: variant ? 0 : sketch_rows(r);
	for (i = 0; i < ARRAY_SIZE(keysets) && !err; i++) {
		choose_keys(r, &keysets[i]);
		err = keyset_rows(r);
	}
	race_free(r);
	return err;
}
DEFINE_SHOW_ATTRIBUTE(round);

static struct dentry *file;

static int __init bench_init(void)
{
	get_random_bytes(&sip_key, sizeof(sip_key));
	get_random_bytes(&hsip_key, sizeof(hsip_key));
	seed = get_random_u32();
	file = debugfs_create_file(KBUILD_MODNAME, 0400, NULL, NULL, &round_fops);
	return PTR_ERR_OR_ZERO(file);
}

static void __exit bench_exit(void)
{
	debugfs_remove(file);
}

module_init(bench_init);
module_exit(bench_exit);

MODULE_IMPORT_NS(DTAB_KUNIT_NAMESPACE);
MODULE_DESCRIPTION("dtab's in-kernel benchmark");
MODULE_LICENSE("Dual MIT/GPL");
