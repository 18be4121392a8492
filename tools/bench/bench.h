/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the parts of "dtab bench" share. docs/performance.md explains the method. */
#ifndef _DTAB_BENCH_H
#define _DTAB_BENCH_H

#include <time.h>
#include <dtab/dtab.h>

#include "../cmd/cmd.h"
#include "calls.h"

#define BENCH_MAX_ROUNDS	99
#define BENCH_BATCH_KEYS	65536

#define BENCH_NO_MULTIPLIER	"no carry-less multiplier of that width"

enum bench_mode {
	BENCH_CALL,	/* a call for each key; the processor may overlap them */
	BENCH_LATENCY,	/* each call waits for the result of the last */
	BENCH_BATCH,
	BENCH_COLD,	/* one call, after the caches were emptied */
	BENCH_CROWDED,	/* short runs of calls, between which a neighbour takes the caches */
	BENCH_MODES
};

/**
 * struct family - the code of some contestants
 * @setup: readies one; returns why it cannot run here, or %NULL
 * @calls: hashes keys one call each, each waiting for the last if @chained
 * @batch: hashes keys in any way it likes
 * @expect: the right hash of key @i, found another way
 * @ours: whether dtab ships it
 */
struct family {
	const char *(*setup)(struct contestant *c);
	void (*calls)(const struct contestant *c, const void *keys, void *hashes, size_t n,
		      bool chained);
	void (*batch)(const struct contestant *c, const void *keys, void *hashes, size_t n);
	u64 (*expect)(const struct contestant *c, const void *keys, size_t i);
	bool ours;
};

/**
 * struct contestant - one hash function in the race
 * @name: unique among those of its @kind
 * @family: its code
 * @kind: what it hashes
 * @params: the function that it is, copies or borrows tables from, if any
 * @headline_only: whether to leave out all but random keys, in calls and batches
 * @vector_bits: for a contestant that is held to one width of vector
 * @started: whether &family.setup has run
 * @missing: what that returned
 * @fn: made from @params
 * @build_ns: how long that took
 * @data: anything else that its family needs; from malloc()
 */
struct contestant {
	char name[32];
	const struct family *family;
	enum bench_kind kind;
	struct dtab_params params;
	bool headline_only;
	u32 vector_bits;
	bool started;
	const char *missing;
	struct dtab *fn;
	u64 build_ns;
	void *data;
};

/**
 * struct keyset - an endless supply of keys
 * @name: as in a row's name
 * @kind: what they are
 * @source: how they come about
 * @len: the length of a random string
 * @list: the keys from a file, which are used over and over
 * @text: the strings that @list points into
 * @count: how many keys @list has
 * @next: the position in the supply
 */
struct keyset {
	const char *name;
	enum bench_kind kind;
	enum { KEYS_RANDOM, KEYS_SEQUENTIAL, KEYS_LISTED } source;
	size_t len;
	void *list;
	u8 *text;
	size_t count;
	u64 next;
};

/**
 * struct row - one figure
 * @id: "keys/mode/contestant"
 * @keys: its keys
 * @mode: its mode
 * @who: its contestant
 * @missing: why it is not measured, or %NULL
 * @chunk: keys between two readings of the clock
 * @ns: nanoseconds a key in each round
 */
struct row {
	char id[64];
	struct keyset *keys;
	enum bench_mode mode;
	struct contestant *who;
	const char *missing;
	size_t chunk;
	double ns[BENCH_MAX_ROUNDS];
};

struct results {
	struct row *rows;
	size_t count;
	unsigned int rounds;
};

struct spread {
	double q1, median, q3;
};

struct hardware {
	char cpu[128];
	char machine[72];
	char huge_pages[32];
	long cpus;
	u64 cache_bytes[3];
};

/* ours.c, baselines.c, limit.c, multiplier.c, peers.c */
extern const struct family bench_scheme, bench_narrow_clmul, bench_ready, bench_multiplier;
extern const struct family bench_horner, bench_horner_avx2, bench_horner_avx512;
extern const struct family bench_loads, bench_loads_by_table;
extern const struct family bench_sodium, bench_siphash, bench_xxh3;
const char *bench_create(struct contestant *c);
u64 bench_reference(const struct contestant *c, const void *keys, size_t i);

/* siphash.c */
u64 bench_siphash_u32(u32 message, const u64 key[2]);
u64 bench_siphash_u64(u64 message, const u64 key[2]);

/* lineup.c */
extern const char *const bench_mode_names[BENCH_MODES];
struct contestant *bench_lineup(u64 max_bytes, size_t *count);
void bench_dismiss(struct contestant *all, size_t count);
bool bench_enters(const struct contestant *c, const struct keyset *keys, enum bench_mode mode);

/* supply.c */
int bench_keys_load(struct keyset *set, char *path);
size_t bench_keys_room(const struct keyset *set);
const void *bench_keys_next(struct keyset *set, size_t n);

/* measure.c */
u64 bench_now(clockid_t clock);
bool bench_check(struct row *row);
void bench_measure(struct results *r, const struct hardware *hw);
struct spread bench_spread(const double *samples, unsigned int n);
/* @row's time over SipHash's on the same keys, within each round; false if that is not measured. */
bool bench_ratio(const struct results *r, const struct row *row, struct spread *ratio);

/* hardware.c */
void bench_hardware(struct hardware *hw);

/* print.c */
void bench_print_table(const struct results *r, const struct hardware *hw);
void bench_print_json(const struct results *r, const struct hardware *hw);

#endif /* _DTAB_BENCH_H */
