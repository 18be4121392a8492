/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The salted hashes beside the kernel's own, the same in a module and in a program.
 * The includer defines race_now() and race_report() first.
 *
 * The contestants take short turns, and the median turn counts. Keys are windows
 * on a buffer of fresh random bytes, so they are in the cache, as a packet is.
 */
#include <linux/jhash.h>
#include <linux/siphash.h>
#include <dtab/salt.h>

#include "../calls.h"
#include "../random.h"

#define KEYS		1024
#define KEY_STEP	4
#define TURNS		101

/* The neighbour of a crowded row writes a new part before each run. */
#define CROWDED_KEYS	256
#define CROWDED_RUNS	16
#define JUNK_BYTES	SZ_4M
#define JUNK_PARTS	24

static struct {
	struct dtab_salt salt;
	siphash_key_t sip;
	hsiphash_key_t hsip;
	u32 seed;
} secret;

/* With a constant length, a peer is called in its fastest form for that. */
#define FIXED(len, bytes)	(__builtin_constant_p(len) && (len) == (bytes))
#define THREE_WORDS(data)	((const u32 *)(data))[0], ((const u32 *)(data))[1], \
				((const u32 *)(data))[2]

static __always_inline u64 siphash_of(const void *data, size_t len)
{
	return FIXED(len, 12) ? siphash_3u32(THREE_WORDS(data), &secret.sip) :
				__siphash_unaligned(data, len, &secret.sip);
}

static __always_inline u64 hsiphash_of(const void *data, size_t len)
{
	return FIXED(len, 12) ? hsiphash_3u32(THREE_WORDS(data), &secret.hsip) :
				__hsiphash_unaligned(data, len, &secret.hsip);
}

static __always_inline u64 jhash_of(const void *data, size_t len)
{
	return __builtin_constant_p(len) ? jhash2(data, len / 4, secret.seed) :
					   jhash(data, len, secret.seed);
}

#define k2_of(data, len)	dtab_salted_k2(data, len, &secret.salt)
#define k5_of(data, len)	dtab_salted_k5(data, len, &secret.salt)
#define k100_of(data, len)	dtab_salted_k100(data, len, &secret.salt)

typedef void (*calls_fn)(const struct dtab_string *keys, u64 *hashes, size_t n, bool chained);

#define DEFINE_FORM(name, form, length)							\
static __always_inline u64 name##_one_##form(const struct contestant *c, struct bench_key key) \
{											\
	return name##_of(key.data, length);						\
}											\
											\
static __attribute__((__flatten__))							\
void name##_##form(const struct dtab_string *keys, u64 *hashes, size_t n, bool chained)	\
{											\
	call_each(NULL, keys, hashes, n, chained, BENCH_BYTES, name##_one_##form);	\
}

#define DEFINE_FORMS(name) \
	DEFINE_FORM(name, any, key.len) DEFINE_FORM(name, 12, 12) DEFINE_FORM(name, 40, 40)
#define FORMS(name)	{ #name, { name##_any, name##_12, name##_40 } }

DEFINE_FORMS(siphash)
DEFINE_FORMS(hsiphash)
DEFINE_FORMS(jhash)
DEFINE_FORMS(k2)
DEFINE_FORMS(k5)
DEFINE_FORMS(k100)

enum form { ANY_LENGTH, FIXED_12, FIXED_40, NR_FORMS };

static const struct {
	const char *name;
	calls_fn calls[NR_FORMS];
} lineup[] = { FORMS(siphash), FORMS(hsiphash), FORMS(jhash), FORMS(k2), FORMS(k5), FORMS(k100) };

struct race {
	u64 text[(KEYS * KEY_STEP + DTAB_SALT_SHORT) / sizeof(u64)];
	struct dtab_string keys[KEYS];
	u64 hashes[KEYS], expected[KEYS];
	u64 ns[ARRAY_SIZE(lineup)][TURNS];
	u64 counter;
	u32 junk_turn;
	u8 junk[JUNK_PARTS][JUNK_BYTES];
};

static void set_length(struct race *r, size_t len)
{
	size_t i;

	for (i = 0; i < KEYS; i++)
		r->keys[i] = (struct dtab_string){ (u8 *)r->text + i * KEY_STEP, len };
}

/* The time to hash @n fresh keys, less that of reading the clock. */
static u64 turn(struct race *r, calls_fn calls, size_t n, bool chained)
{
	u64 before, start, end;

	r->counter = bench_random(r->text, sizeof(r->text), r->counter);
	race_now();
	before = race_now();
	start = race_now();
	calls(r->keys, r->hashes, n, chained);
	end = race_now();
	return max(end - start, start - before + 1) - (start - before);
}

static u64 median(u64 *ns, size_t n)
{
	size_t i, j;

	for (i = 1; i < n; i++) {
		for (j = i; j && ns[j - 1] > ns[j]; j--)
			swap(ns[j - 1], ns[j]);
	}
	return ns[n / 2];
}

static void warm_rows(struct race *r, const char *keys, enum form form, bool chained)
{
	size_t t, i;

	for (t = 0; t < TURNS; t++) {
		for (i = 0; i < ARRAY_SIZE(lineup); i++)
			r->ns[i][t] = turn(r, lineup[i].calls[form], KEYS, chained);
	}
	for (i = 0; i < ARRAY_SIZE(lineup); i++)
		race_report(keys, chained ? "latency" : "call", lineup[i].name,
			    median(r->ns[i], TURNS), KEYS);
}

/* The first runs only warm the L3 cache. */
static void crowded_rows(struct race *r, const char *keys, enum form form)
{
	size_t run, i, at;

	for (i = 0; i < ARRAY_SIZE(lineup); i++) {
		for (run = 0; run < 2 * CROWDED_RUNS; run++) {
			u8 *junk = r->junk[r->junk_turn++ % JUNK_PARTS];

			for (at = 0; at < JUNK_BYTES; at += DTAB_LINE_BYTES)
				WRITE_ONCE(junk[at], junk[at] + 1);
			/* The neighbour took the list of keys too, which no caller has. */
			set_length(r, r->keys[0].len);
			memset(r->hashes, 0, sizeof(r->hashes));
			r->ns[i][run] = turn(r, lineup[i].calls[form], CROWDED_KEYS, false);
		}
		race_report(keys, "crowded", lineup[i].name,
			    median(r->ns[i] + CROWDED_RUNS, CROWDED_RUNS), CROWDED_KEYS);
	}
}

/* Returns false if some fixed form does not give the hashes of the general one. */
static bool fixed_rows(struct race *r, const char *keys, size_t len, enum form form)
{
	size_t i;

	set_length(r, len);
	for (i = 0; i < ARRAY_SIZE(lineup); i++) {
		turn(r, lineup[i].calls[form], KEYS, false);
		lineup[i].calls[ANY_LENGTH](r->keys, r->expected, KEYS, true);
		if (memcmp(r->hashes, r->expected, sizeof(r->hashes)))
			return false;
	}
	warm_rows(r, keys, form, false);
	warm_rows(r, keys, form, true);
	crowded_rows(r, keys, form);
	return true;
}

static bool race_round(struct race *r)
{
	char keys[sizeof("any64")];
	u8 len;

	r->counter = bench_random(&secret, sizeof(secret), r->counter);
	dtab_salt_init(&secret.salt);
	for (len = 1; len <= DTAB_SALT_SHORT; len++) {
		snprintf(keys, sizeof(keys), "any%u", len);
		set_length(r, len);
		warm_rows(r, keys, ANY_LENGTH, false);
	}
	return fixed_rows(r, "fixed12", 12, FIXED_12) && fixed_rows(r, "fixed40", 40, FIXED_40);
}
