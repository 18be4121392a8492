// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Runs a job over a column. The keys go in steps that stay in the cache, and between
 * two steps a signal may end the work.
 */
#include "column.h"

#include "core/function.h"

#define STEP_BYTES	SZ_16M

/* Work of a few microseconds keeps the GIL. A unit is a term of one key, or a byte. */
#define BRIEF_WORK	16384
#define LEAST_KEY_WORK	16

/* So many results are turned into Python's objects at a time. */
#define LIST_PIECE	8192

static u32 key_bits(const struct job *job)
{
	return job->fn ? dtab_describe(job->fn)->key_bits : 64;
}

static bool is_long(const struct job *job, const struct run *run)
{
	const u64 each = LEAST_KEY_WORK + (job->fn ? dtab_describe(job->fn)->k : 0);

	return run->n > BRIEF_WORK || run->n * each + run->bytes > BRIEF_WORK;
}

/* The bitwise OR of @n aligned numbers. One pass over a step shows whether all are keys. */
static u64 any_bits(const void *numbers, size_t n, u32 bits)
{
	u64 __attribute__((__vector_size__(16))) lanes[4] = {}, words;
	const size_t per_round = sizeof(lanes) / (bits / 8);
	const void *at = numbers;
	size_t i, j;
	u64 all;

	for (i = 0; i + per_round <= n; i += per_round) {
		DTAB_UNROLL()
		for (j = 0; j < ARRAY_SIZE(lanes); j++, at += sizeof(words)) {
			memcpy(&words, at, sizeof(words));
			lanes[j] |= words;
		}
	}
	words = lanes[0] | lanes[1] | lanes[2] | lanes[3];
	for (all = words[0] | words[1]; i < n; i++)
		all |= dtab_get(numbers, i, bits);
	return bits == 32 ? (u32)(all | all >> 32) : all;
}

/* Returns false if some number is no key. The step's results then mean nothing. */
static bool run_numbers(const struct run *run, size_t first, const struct job *job, struct step *s,
			u64 *values)
{
	const void *numbers = run->numbers + first * (run->bits / 8);
	const u32 bits = key_bits(job);
	u64 forbidden = run->is_signed ? BIT_ULL(run->bits - 1) : 0;
	size_t i;

	s->numbers = bits == run->bits ? numbers : values;
	if (bits > run->bits) {
		for (i = 0; i < s->n; i++)
			values[i] = ((const u32 *)numbers)[i];
	} else if (bits < run->bits) {
		forbidden = GENMASK_ULL(63, 32);
		for (i = 0; i < s->n; i++)
			((u32 *)values)[i] = ((const u64 *)numbers)[i];
	}
	/* The check comes second, when the job has brought the keys into the cache. */
	job->run(job, s);
	return !forbidden || !(any_bits(numbers, s->n, run->bits) & forbidden);
}

/* Raises the error for the first number of the run that is no key. */
static int blame(const struct column *c, const struct run *run, const struct job *job,
		 struct unlocked *u)
{
	const char *fault = NULL;
	size_t i;

	for (i = 0; i < run->n; i++) {
		if (run->is_signed && (s64)run_number(run, i) < 0)
			fault = "is negative";
		else if (key_bits(job) == 32 && run_number(run, i) > U32_MAX)
			fault = "does not fit in 32 bits";
		if (fault)
			return column_blame(c, run->row + i, PyExc_ValueError, fault, u);
	}
	unlocked_end(u);
	PyErr_SetString(PyExc_RuntimeError, "the array changed while it was read");
	return -1;
}

/* How many of these @n strings are not too long together. */
static size_t brief_strings(const struct dtab_string *strings, size_t n)
{
	size_t i, bytes = 0;

	for (i = 0; i < n && bytes < STEP_BYTES; i++)
		bytes += strings[i].len;
	return i;
}

/* @room is for two steps of 64-bit numbers. */
static int run_steps(const struct column *c, const struct run *run, const struct job *job,
		     void *results, u64 *room, struct unlocked *u)
{
	struct step s = { .spare = room };
	size_t done;

	if (run->strings && key_bits(job) == 32)
		return column_blame(c, run->row, PyExc_TypeError,
				    "is a string, which needs a function for 64-bit keys", u);
	if (run->strings && !job->fn)
		return column_blame(c, run->row, PyExc_TypeError, "is a string, not an integer", u);
	for (done = 0; done < run->n; done += s.n) {
		s.n = min_t(size_t, run->n - done, RUN_VALUES);
		s.results = results + done * job->result_size;
		if (run->strings) {
			s.strings = run->strings + done;
			if (run->bytes > STEP_BYTES)
				s.n = brief_strings(s.strings, s.n);
			job->run(job, &s);
		} else if (!run_numbers(run, done, job, &s, room + s.n)) {
			return blame(c, run, job, u);
		}
		if (unlocked_poll(u))
			return -1;
	}
	return 0;
}

ssize_t batch_fill(struct column *keys, const struct job *job, void *results, size_t n,
		   struct unlocked *u)
{
	u64 *room = PyMem_RawMalloc(2 * min_t(size_t, n, RUN_VALUES) * sizeof(u64));
	struct run run;
	size_t done;
	int err = 0;

	if (!room) {
		unlocked_end(u);
		PyErr_NoMemory();
		return -1;
	}
	for (done = 0; done < n && !err; done += run.n) {
		err = column_read(keys, n - done, &run, u) ?: u->thread ? 0 : PyErr_CheckSignals();
		if (err || !run.n)
			break;
		/* Other threads also get their turn among many runs that are each brief. */
		if (!u->thread)
			*u = unlocked_begin(is_long(job, &run) ||
					    run.row % BRIEF_WORK + run.n >= BRIEF_WORK);
		err = run_steps(keys, &run, job, results + done * job->result_size, room, u);
	}
	PyMem_RawFree(room);
	return err ? -1 : (ssize_t)done;
}

static ssize_t fill(struct column *keys, const struct job *job, void *results, size_t n)
{
	struct unlocked unlocked = {};
	const ssize_t done = batch_fill(keys, job, results, n, &unlocked);

	unlocked_end(&unlocked);
	return done;
}

/* A column may give another number of keys than the length of its source has promised. */
static int fill_exactly(struct column *keys, const struct job *job, void *results, size_t n)
{
	const ssize_t done = fill(keys, job, results, n);
	struct unlocked held = {};
	struct run rest;

	if (done < 0 || column_read(keys, 1, &rest, &held))
		return -1;
	if ((size_t)done == n && !rest.n)
		return 0;
	PyErr_Format(PyExc_ValueError, "the column's length is %zu, but it has %s values", n,
		     rest.n ? "more" : "fewer");
	return -1;
}

static PyObject *as_object(const struct job *job, const void *results, size_t i)
{
	if (job->result_size == 1)
		return PyBool_FromLong(((const u8 *)results)[i]);
	return PyLong_FromUnsignedLongLong(dtab_get(results, i, 8 * job->result_size));
}

static int append(PyObject *list, const struct job *job, const void *results, size_t n)
{
	PyObject *object;
	int err = 0;
	size_t i;

	for (i = 0; i < n && !err; i++) {
		object = as_object(job, results, i);
		err = object ? PyList_Append(list, object) : -1;
		Py_XDECREF(object);
	}
	return err;
}

static int fill_list(struct column *keys, const struct job *job, PyObject *list)
{
	void *results = PyMem_Malloc(LIST_PIECE * job->result_size);
	ssize_t n;
	int err;

	if (!results) {
		PyErr_NoMemory();
		return -1;
	}
	do {
		n = fill(keys, job, results, LIST_PIECE);
		err = n < 0 ? -1 : append(list, job, results, n);
	} while (!err && n == LIST_PIECE);
	PyMem_Free(results);
	return err;
}

PyObject *batch_one(struct column *key, const struct job *job)
{
	u64 result = 0;

	return fill(key, job, &result, 1) < 0 ? NULL : as_object(job, &result, 0);
}

PyObject *batch_run(const struct batch *b, const struct job *job)
{
	struct column *keys;
	Py_buffer results;
	int err;

	if (is_plain_key(b->keys))
		return object_run(b->keys, job);
	if (!as_column(b->keys, &keys))
		return NULL;
	if (b->results == Py_None)
		return batch_one(keys, job);
	if (PyList_Check(b->results))
		return fill_list(keys, job, b->results) ? NULL : Py_NewRef(Py_None);
	if (PyObject_GetBuffer(b->results, &results, PyBUF_CONTIG))
		return NULL;
	err = fill_exactly(keys, job, results.buf, results.len / job->result_size);
	PyBuffer_Release(&results);
	return err ? NULL : Py_NewRef(Py_None);
}
