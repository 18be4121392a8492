// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Adds all the keys of a column to a sketch, or none of them.
 *
 * The sketch changes in one last step, which cannot fail. Until then the hashes wait in a
 * buffer. If they outgrow that, they go into a spare sketch, which the last step merges.
 */
#include "sketch.h"

#include "core/function.h"
#include "core/sketch/sketch.h"

/* So many keys are hashed at a time. */
#define PIECE		8192
/* A spare sketch is not worth making for fewer hashes. */
#define LEAST_WAITING	32768
/* So few hashes are added without giving up the GIL. */
#define BRIEF_HASHES	1024

/**
 * struct addition - one call of add()
 * @sketch: where the keys are to go
 * @keys: their column
 * @weights: that of their weights, or %NULL if each weighs @weight
 * @weight: the weight of each key otherwise
 * @info: the sketch's, at the start
 * @clears: the sketch's, at the start
 * @ceiling: a full count of distinct keys takes no value above this, so none has to wait
 * @spread: where all the hashes have fallen
 * @hashes: those that wait
 * @words: their weights, or %NULL if each is 1
 * @waiting: how many wait
 * @room: how many can
 * @distinct: the spare sketch, if there is one of this kind
 * @counts: the spare sketch of the other kind
 */
struct addition {
	struct sketch *sketch;
	struct column *keys, *weights;
	u64 weight;
	struct dtab_sketch_info info;
	u64 clears, ceiling;
	struct spread spread;
	u64 *hashes, *words;
	size_t waiting, room;
	struct dtab_distinct *distinct;
	struct dtab_counts *counts;
};

static int fail(struct unlocked *u, int err, const char *why)
{
	unlocked_end(u);
	refuse(err, why);
	return -1;
}

static void begin(struct addition *a)
{
	struct sketch *s = a->sketch;
	struct unlocked unlocked = sketch_enter(s, true);

	a->info = s->distinct ? *dtab_distinct_describe(s->distinct) :
				*dtab_counts_describe(s->counts);
	a->ceiling = s->distinct ? dtab_distinct_largest(s->distinct) : U64_MAX;
	a->clears = s->clears;
	sketch_leave(s, &unlocked);
}

static bool grow(u64 **words, size_t n)
{
	u64 *larger = PyMem_RawRealloc(*words, n * sizeof(u64));

	if (larger)
		*words = larger;
	return larger;
}

/* Moves the waiting hashes into the spare sketch. */
static int spill(struct addition *a, struct unlocked *u)
{
	const struct dtab *fn = a->sketch->function->fn;
	const char *why;
	size_t done, n;
	int err = 0;

	if (!u->thread)
		*u = unlocked_begin(true);
	if (a->info.size && !a->distinct)
		err = dtab_distinct_create(fn, a->info.size, &a->distinct, &why);
	else if (a->info.rows && !a->counts)
		err = dtab_counts_create(fn, a->info.rows, a->info.width_bits, &a->counts, &why);
	if (err)
		return fail(u, err, why);
	for (done = 0; done < a->waiting && !err; done += n) {
		n = min_t(size_t, a->waiting - done, PIECE);
		if (a->distinct)
			dtab_distinct_add_hashes(a->distinct, a->hashes + done, n);
		else
			dtab_counts_add_hashes(a->counts, a->hashes + done,
					       a->words ? a->words + done : NULL, n);
		err = unlocked_poll(u);
	}
	a->waiting = 0;
	return err;
}

static int make_room(struct addition *a, struct unlocked *u)
{
	/* Spare counters take a while to make and to merge, however few keys they get. */
	const size_t most = max_t(size_t, LEAST_WAITING, a->info.rows << a->info.width_bits);
	const bool weighted = a->weights || a->weight != 1;

	if (a->waiting >= most || ((a->distinct || a->counts) && a->waiting))
		return spill(a, u);
	if (a->waiting + PIECE <= a->room)
		return 0;
	a->room = min(2 * a->room, most) + PIECE;
	if (!grow(&a->hashes, a->room) || (weighted && !grow(&a->words, a->room)))
		return fail(u, -ENOMEM, "no memory for the hashes");
	return 0;
}

static void run_copy(const struct job *job, const struct step *step)
{
	memcpy(step->results, step->numbers, step->n * sizeof(u64));
}

/* Weights are checked and widened as keys are. */
static const struct job copy = { run_copy, NULL, sizeof(u64) };

static int read_one_weight(struct addition *a, struct unlocked *u)
{
	struct column *weights = a->weights;

	a->weights = NULL;
	return batch_fill(weights, &copy, &a->weight, 1, u) < 0 ? -1 : 0;
}

/* Reads the weights of the next @n keys. */
static int weigh(struct addition *a, size_t n, struct unlocked *u)
{
	u64 *words = a->words + a->waiting;
	ssize_t found;
	size_t i;

	if (!a->weights) {
		for (i = 0; i < n; i++)
			words[i] = a->weight;
		return 0;
	}
	/* After the last key, this looks for one weight too many. */
	found = batch_fill(a->weights, &copy, words, min_t(size_t, n + 1, PIECE), u);
	if (found < 0)
		return -1;
	if ((size_t)found != n)
		return fail(u, -EINVAL, (size_t)found < n ? "there are fewer weights than keys" :
							    "there are more weights than keys");
	return 0;
}

/* Keeps those of @n hashes that the sketch may take, and returns how many they are. */
static size_t sift(u64 *hashes, size_t n, u64 ceiling)
{
	size_t i, kept = 0;

	/* The low half of a hash comes first in its value. */
	DTAB_UNROLL_BY_4()
	for (i = 0; i < n; i++) {
		if (unlikely((u32)hashes[i] <= ceiling >> 32))
			hashes[kept++] = hashes[i];
	}
	return kept;
}

static int gather(struct addition *a, struct unlocked *u)
{
	const struct job job = hash_job(a->sketch->function->fn);
	u64 *hashes;
	ssize_t n;

	do {
		if (make_room(a, u))
			return -1;
		hashes = a->hashes + a->waiting;
		n = batch_fill(a->keys, &job, hashes, PIECE, u);
		if (n < 0 || (a->words && weigh(a, n, u)))
			return -1;
		if (a->info.size)
			dtab_spread_add(&a->spread, hashes, 64, n);
		a->waiting += a->ceiling == U64_MAX ? (size_t)n : sift(hashes, n, a->ceiling);
	} while (n == PIECE);
	return a->distinct || a->counts ? spill(a, u) : 0;
}

static void commit_distinct(struct addition *a, struct sketch *s)
{
	const struct dtab_sketch_info *now = dtab_distinct_describe(s->distinct);

	/* The ceiling is void after a clear(). This call then counts as the earlier of the two. */
	if (s->clears != a->clears && a->ceiling != U64_MAX)
		return;
	dtab_spread_merge(&s->spread, &a->spread);
	if (!a->distinct)
		dtab_distinct_add_hashes(s->distinct, a->hashes, a->waiting);
	else if (!now->held && now->size == a->info.size &&
		 now->k == dtab_distinct_describe(a->distinct)->k)
		swap(s->distinct, a->distinct);
	else
		dtab_distinct_merge(s->distinct, a->distinct, NULL);
}

/* The merges cannot fail, as the spare sketch has the same function and shape. */
static void commit(struct addition *a)
{
	const bool brief = !a->distinct && !a->counts && a->waiting <= BRIEF_HASHES;
	struct sketch *s = a->sketch;
	struct unlocked unlocked = sketch_enter(s, brief);

	if (s->distinct)
		commit_distinct(a, s);
	else if (a->counts)
		dtab_counts_merge(s->counts, a->counts, NULL);
	else
		dtab_counts_add_hashes(s->counts, a->hashes, a->words, a->waiting);
	sketch_leave(s, &unlocked);
}

PyObject *sketch_add(PyObject *self, PyObject *args)
{
	struct addition a = { container_of(self, struct sketch, head), .weight = 1 };
	PyObject *approve, *result = NULL;
	struct unlocked unlocked = {};
	int err, one_weight = false;

	if (!PyArg_ParseTuple(args, "O&O|O&p", as_column, &a.keys, &approve, as_column, &a.weights,
			      &one_weight))
		return NULL;
	if (!a.sketch->function)
		return refuse(-EINVAL, "that needs a sketch with its function");
	begin(&a);
	err = (one_weight && read_one_weight(&a, &unlocked)) || gather(&a, &unlocked);
	unlocked_end(&unlocked);
	if (!err && !PyErr_CheckSignals())
		result = PyObject_CallOneArg(approve, &a.keys->head);
	if (result)
		commit(&a);
	dtab_distinct_destroy(a.distinct);
	dtab_counts_destroy(a.counts);
	PyMem_RawFree(a.hashes);
	PyMem_RawFree(a.words);
	return result;
}
