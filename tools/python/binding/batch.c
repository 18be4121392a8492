// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Runs a job over a tuple of keys or an array of integers. The keys go in steps that
 * stay in the cache, and between two steps a signal may end the work.
 */
#include "binding.h"

#include "core/function.h"

#define STEP_KEYS	2048
#define STEP_BYTES	SZ_16M

/* Work of a few microseconds keeps the GIL. A unit is a term of one key, or a byte. */
#define BRIEF_WORK	16384
#define LEAST_KEY_WORK	16

static u32 key_bits(const struct job *job)
{
	return job->fn ? dtab_describe(job->fn)->key_bits : 64;
}

static bool is_long(const struct job *job, size_t n, u64 bytes)
{
	const u64 each = LEAST_KEY_WORK + (job->fn ? dtab_describe(job->fn)->k : 0);

	return n > BRIEF_WORK || n * each + bytes > BRIEF_WORK;
}

static int out_of_range(const struct job *job, size_t index, bool negative)
{
	const char *noun = job->fn ? "key" : "weight";

	if (negative)
		PyErr_Format(PyExc_ValueError, "the %s at index %zu is negative", noun, index);
	else
		PyErr_Format(PyExc_ValueError, "the %s at index %zu does not fit in %u bits", noun,
			     index, key_bits(job));
	return -1;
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
static bool run_step(const struct integers *a, size_t first, const struct job *job, struct step *s,
		     u64 *values)
{
	const u32 bits = key_bits(job);
	const u64 sign = a->is_signed ? BIT_ULL(63) : 0;
	size_t i;

	s->numbers = integers_in_place(a, first, bits);
	if (s->numbers) {
		/* The signs come second, when the job has brought the keys into the cache. */
		job->run(job, s);
		return !sign || !(any_bits(s->numbers, s->n, bits) >> (bits - 1));
	}
	integers_read(a, first, s->n, values);
	if (any_bits(values, s->n, 64) & (bits == 32 ? GENMASK_ULL(63, 32) : sign))
		return false;
	for (i = 0; bits == 32 && i < s->n; i++)
		((u32 *)values)[i] = values[i];
	s->numbers = values;
	job->run(job, s);
	return true;
}

/* Raises the error for the first of the @n numbers from @first on that is no key. */
static int blame(const struct integers *a, size_t first, size_t n, const struct job *job)
{
	u64 value;

	for (; n; n--, first++) {
		integers_read(a, first, 1, &value);
		if (a->is_signed && (s64)value < 0)
			return out_of_range(job, first, true);
		if (key_bits(job) == 32 && value > U32_MAX)
			return out_of_range(job, first, false);
	}
	PyErr_SetString(PyExc_RuntimeError, "the array changed while it was read");
	return -1;
}

static int run_integers(const struct integers *a, size_t first, size_t n, const struct job *job,
			void *results)
{
	const size_t room = min_t(size_t, n, STEP_KEYS);
	u64 *values = PyMem_New(u64, 2 * room);
	struct unlocked unlocked;
	struct step s = {};
	bool valid = true;
	size_t done;
	int err = 0;

	if (!values) {
		PyErr_NoMemory();
		return -1;
	}
	unlocked = unlocked_begin(is_long(job, n, 0));
	for (done = 0; done < n && !err; done += s.n) {
		s.n = min(n - done, room);
		s.results = results + done * job->result_size;
		s.spare = values + room;
		valid = run_step(a, first + done, job, &s, values);
		if (!valid)
			break;
		err = unlocked_poll(&unlocked);
	}
	unlocked_end(&unlocked);
	PyMem_Free(values);
	return valid ? err : blame(a, first + done, s.n, job);
}

static int run_array(const struct batch *b, size_t n, const struct job *job, void *results)
{
	struct integers a;
	int err = -1;

	if (integers_open(&a, b->keys))
		return -1;
	if ((size_t)b->first > a.count || n > a.count - b->first)
		PyErr_SetString(PyExc_ValueError, "there are fewer keys than results");
	else
		err = run_integers(&a, b->first, n, job, results);
	PyBuffer_Release(&a.view);
	return err;
}

/**
 * struct gathered - the keys of a tuple, in a form that needs no GIL
 * @strings: for each key its bytes, or %NULL if it is a number
 * @numbers: for each key that is a number, its value at the function's width
 * @bytes: the length of all strings
 * @made: a list that keeps converted keys alive, once there are any. The tuple keeps the rest.
 */
struct gathered {
	struct dtab_string *strings;
	void *numbers;
	u64 bytes;
	PyObject *made;
};

/* Takes over the reference to @object, and returns a borrowed one. */
static PyObject *keep(struct gathered *g, PyObject *object)
{
	bool kept;

	if (object && !g->made)
		g->made = PyList_New(0);
	kept = object && g->made && !PyList_Append(g->made, object);
	Py_XDECREF(object);
	return kept ? object : NULL;
}

static int gather_number(struct gathered *g, size_t i, PyObject *key, const struct job *job,
			 size_t index)
{
	/* The first of these is much the faster. */
	const u64 value = sizeof(long) == sizeof(u64) ? PyLong_AsUnsignedLong(key) :
							PyLong_AsUnsignedLongLong(key);
	int beyond;

	if (value == U64_MAX && PyErr_Occurred()) {
		PyErr_Clear();
		PyLong_AsLongLongAndOverflow(key, &beyond);
		return out_of_range(job, index, beyond <= 0);
	}
	if (value > U32_MAX && key_bits(job) == 32)
		return out_of_range(job, index, false);
	g->strings[i].data = NULL;
	dtab_put(g->numbers, i, key_bits(job), value);
	return 0;
}

static int gather_string(struct gathered *g, size_t i, PyObject *key, const struct job *job,
			 size_t index)
{
	struct dtab_string *s = &g->strings[i];

	if (!job->fn || key_bits(job) == 32) {
		PyErr_Format(PyExc_TypeError, "the %s at index %zu is a string, %s",
			     job->fn ? "key" : "weight", index,
			     job->fn ? "which needs a function for 64-bit keys" : "not an integer");
		return -1;
	}
	if (PyUnicode_Check(key) && PyUnicode_IS_COMPACT_ASCII(key)) {
		*s = (struct dtab_string){ PyUnicode_DATA(key), PyUnicode_GET_LENGTH(key) };
	} else {
		/* PyUnicode_AsUTF8() would leave a copy in each of the caller's strings. */
		if (PyUnicode_Check(key))
			key = keep(g, PyUnicode_AsUTF8String(key));
		if (!key)
			return -1;
		*s = (struct dtab_string){ PyBytes_AS_STRING(key), PyBytes_GET_SIZE(key) };
	}
	g->bytes += s->len;
	return 0;
}

static bool is_string(PyObject *key)
{
	return PyUnicode_Check(key) || PyBytes_Check(key);
}

static bool is_plain(PyObject *key)
{
	return PyLong_CheckExact(key) || is_string(key);
}

static int gather(struct gathered *g, const struct batch *b, size_t n, const struct job *job)
{
	size_t i, index;
	PyObject *key;

	for (i = 0, index = b->first; i < n; i++, index++) {
		key = PyTuple_GET_ITEM(b->keys, i);
		if (!is_plain(key))
			key = keep(g, PyObject_CallFunction(b->convert, "On", key, index));
		if (!key)
			return -1;
		if (is_string(key) ? gather_string(g, i, key, job, index) :
				     gather_number(g, i, key, job, index))
			return -1;
	}
	return 0;
}

/* How many of these @n keys are of the first one's kind, and not too long together. */
static size_t alike(const struct dtab_string *strings, size_t n)
{
	size_t i, bytes = 0;

	for (i = 0; i < n && !strings[i].data == !strings->data && bytes < STEP_BYTES; i++)
		bytes += strings->data ? strings[i].len : 0;
	return i;
}

static int run_gathered(const struct gathered *g, size_t n, const struct job *job, void *results,
			u64 *spare)
{
	struct unlocked unlocked = unlocked_begin(is_long(job, n, g->bytes));
	struct step s = { .spare = spare };
	size_t done;
	int err = 0;

	for (done = 0; done < n && !err; done += s.n) {
		s.n = alike(g->strings + done, min_t(size_t, n - done, STEP_KEYS));
		s.strings = g->strings + done;
		s.numbers = s.strings->data ? NULL : g->numbers + done * (key_bits(job) / 8);
		s.results = results + done * job->result_size;
		job->run(job, &s);
		err = unlocked_poll(&unlocked);
	}
	unlocked_end(&unlocked);
	return err;
}

static int run_tuple(const struct batch *b, size_t n, const struct job *job, void *results)
{
	u64 *numbers = PyMem_New(u64, n + min_t(size_t, n, STEP_KEYS));
	struct gathered g = { PyMem_New(struct dtab_string, n), numbers };
	int err = -1;

	if (n != (size_t)PyTuple_GET_SIZE(b->keys))
		PyErr_SetString(PyExc_ValueError, "there must be a result for each key");
	else if (!numbers || !g.strings)
		PyErr_NoMemory();
	else
		err = gather(&g, b, n, job) ?: run_gathered(&g, n, job, results, numbers + n);
	Py_XDECREF(g.made);
	PyMem_Free(g.strings);
	PyMem_Free(numbers);
	return err;
}

static int run(const struct batch *b, size_t n, const struct job *job, void *results)
{
	return (PyTuple_Check(b->keys) ? run_tuple : run_array)(b, n, job, results);
}

static PyObject *run_one(const struct batch *b, const struct job *job)
{
	u64 result;

	if (run(b, 1, job, &result))
		return NULL;
	if (job->result_size == 1)
		return PyBool_FromLong(*(u8 *)&result);
	return PyLong_FromUnsignedLongLong(dtab_get(&result, 0, 8 * job->result_size));
}

PyObject *batch_run(const struct batch *b, const struct job *job)
{
	Py_buffer results;
	int err;

	if (b->results == Py_None)
		return run_one(b, job);
	if (PyObject_GetBuffer(b->results, &results, PyBUF_CONTIG))
		return NULL;
	err = run(b, results.len / job->result_size, job, results.buf);
	PyBuffer_Release(&results);
	return err ? NULL : Py_NewRef(Py_None);
}
