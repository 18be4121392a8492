// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The column of an iterable's objects.
 *
 * An object that can change is copied or used up before the next is asked for, because
 * a generator may yield the same buffer each time.
 */
#include "column.h"

#include <linux/sizes.h>

/* The GIL changes hands once a run, which costs 5 ms beside a busy thread. So runs are long. */
#define MOST_VALUES	(4 * RUN_VALUES)
/* A run ends with the string that brings it to this length. */
#define MOST_BYTES	SZ_1M
/* The objects of a list may lie anywhere, so each is fetched so many rows early. */
#define FETCH_AHEAD	24

/**
 * struct objects - the column
 * @column: what all kinds have
 * @iterator: gives the objects; %NULL after the last. A list or a tuple is indexed instead.
 * @convert: turns any object that is no int, str or bytes into one, or into a contiguous
 *	     memoryview. It raises if there is no such meaning.
 * @ahead: a converted object that did not fit into the last run, or %NULL
 * @room: how many values the next three arrays hold
 * @strings: the run's, if it has strings
 * @owners: the objects that hold their bytes
 * @numbers: the run's otherwise, in the same memory as @strings
 * @owned: how many of @owners are set
 * @had_number: there has been a number
 * @had_digits: there has been a string that reads as a number
 */
struct objects {
	struct column column;
	PyObject *iterator, *convert, *ahead;
	size_t room;
	union {
		struct dtab_string *strings;
		u64 *numbers;
	};
	PyObject **owners;
	size_t owned;
	bool had_number, had_digits;
};

static void disown(struct objects *o)
{
	PyObject **owners = o->owners;
	size_t i, n = o->owned;

	for (i = 0; i < n; i++)
		Py_DECREF(owners[i]);
	o->owned = 0;
}

static bool is_indexed(PyObject *iterable)
{
	return PyList_CheckExact(iterable) || PyTuple_CheckExact(iterable);
}

/* Python code may change a list between any two calls, so nothing of it is remembered. */
static __always_inline PyObject *item(PyObject *iterator, size_t row)
{
	PyObject **items;
	size_t size;

	if (!is_indexed(iterator))
		return PyIter_Next(iterator);
	items = PySequence_Fast_ITEMS(iterator);
	size = Py_SIZE(iterator);
	if (row + FETCH_AHEAD < size)
		__builtin_prefetch(items[row + FETCH_AHEAD], 1);
	return row < size ? Py_NewRef(items[row]) : NULL;
}

/* Returns a new reference. At the end it returns %NULL without an exception. */
static __always_inline PyObject *next(struct objects *o, size_t row)
{
	PyObject *object = o->ahead;

	if (unlikely(object || !o->iterator)) {
		o->ahead = NULL;
		return object;
	}
	object = item(o->iterator, row);
	if (unlikely(!object)) {
		if (!PyErr_Occurred())
			Py_CLEAR(o->iterator);
	} else if (!is_plain_key(object)) {
		Py_SETREF(object, PyObject_CallFunction(o->convert, "OOn", object, o->column.noun,
							(Py_ssize_t)row));
	}
	return object;
}

/* Returns whether the int is negative. If it needs more than 64 bits, this sets @beyond. */
static bool number_of(PyObject *object, u64 *value, int *beyond)
{
	/* The first of these is much the faster. */
	*value = sizeof(long) == sizeof(u64) ? PyLong_AsUnsignedLong(object) :
					       PyLong_AsUnsignedLongLong(object);
	if (likely(*value != U64_MAX) || !PyErr_Occurred())
		return false;
	PyErr_Clear();
	*value = PyLong_AsLongLongAndOverflow(object, beyond);
	return *beyond <= 0;
}

/* A run has either negative numbers or those from 2^63 on, as their bits are the same. */
static int read_numbers(struct objects *o, size_t most, struct run *run, struct unlocked *u)
{
	bool negative, large = false;
	PyObject *object;
	int beyond = 0;
	u64 value;

	o->had_number = true;
	run->numbers = o->numbers;
	run->bits = 64;
	while (run->n < most && (object = next(o, run->row + run->n))) {
		o->ahead = object;
		if (!PyLong_Check(object))
			break;
		negative = number_of(object, &value, &beyond);
		if (beyond && !run->n)
			return column_blame(&o->column, run->row, PyExc_ValueError,
					    negative ? "is negative, and does not fit in 64 bits" :
						       "does not fit in 64 bits", u);
		if (beyond || (negative ? large : run->is_signed && value >> 63))
			break;
		run->is_signed |= negative;
		large |= !negative && value >> 63;
		o->numbers[run->n++] = value;
		Py_CLEAR(o->ahead);
	}
	return PyErr_Occurred() ? -1 : 0;
}

/* Takes over the reference to @object, and returns one to the owner of the bytes. */
static PyObject *string_of(PyObject *object, struct dtab_string *s)
{
	if (PyUnicode_Check(object)) {
		if (likely(PyUnicode_IS_COMPACT_ASCII(object))) {
			s->data = PyUnicode_DATA(object);
			s->len = PyUnicode_GET_LENGTH(object);
			return object;
		}
		/* PyUnicode_AsUTF8() would leave a copy in each of the caller's strings. */
		Py_SETREF(object, PyUnicode_AsUTF8String(object));
	} else if (PyMemoryView_Check(object) &&
		   PyMemoryView_GET_BUFFER(object)->len >= MOST_BYTES) {
		/* This one ends the run, so it needs no copy. */
		s->data = PyMemoryView_GET_BUFFER(object)->buf;
		s->len = PyMemoryView_GET_BUFFER(object)->len;
		return object;
	} else if (!PyBytes_Check(object)) {
		Py_SETREF(object, PyBytes_FromObject(object));
	}
	if (object)
		*s = (struct dtab_string){ PyBytes_AS_STRING(object), PyBytes_GET_SIZE(object) };
	return object;
}

/* Whether a reader of CSV would take the string for a number that could be a key. */
static bool is_digits(const struct dtab_string *s)
{
	const char *at = s->data, *end = at + s->len;
	bool digit = false;

	for (; at < end && (Py_ISDIGIT(*at) || *at == ' ' || (*at == '+' && !digit)); at++)
		digit |= Py_ISDIGIT(*at);
	return digit && at == end;
}

static int read_strings(struct objects *o, size_t most, struct run *run)
{
	struct dtab_string *strings = o->strings;
	PyObject *object;
	size_t n = 0;
	u64 bytes = 0;

	run->is_text = PyUnicode_Check(o->ahead);
	while (n < most && bytes < MOST_BYTES && (object = next(o, run->row + n))) {
		if (PyLong_Check(object) || !PyUnicode_Check(object) == run->is_text) {
			o->ahead = object;
			break;
		}
		object = string_of(object, &strings[n]);
		if (!object)
			break;
		o->had_digits = o->had_digits || is_digits(&strings[n]);
		bytes += strings[n].len;
		o->owners[n++] = object;
	}
	o->owned = n;
	run->strings = strings;
	run->bytes = bytes;
	run->n = n;
	return PyErr_Occurred() ? -1 : 0;
}

static int make_room(struct objects *o, size_t n)
{
	PyMem_Free(o->strings);
	PyMem_Free(o->owners);
	o->strings = PyMem_New(struct dtab_string, n);
	o->owners = PyMem_New(PyObject *, n);
	o->room = o->strings && o->owners ? n : 0;
	if (!o->room)
		PyErr_NoMemory();
	return o->room ? 0 : -1;
}

static int objects_read(struct column *c, size_t most, struct run *run, struct unlocked *u)
{
	struct objects *o = container_of(c, struct objects, column);
	int err;

	unlocked_end(u);
	disown(o);
	o->ahead = next(o, run->row);
	if (!o->ahead)
		return PyErr_Occurred() ? -1 : 0;
	most = min_t(size_t, most, MOST_VALUES);
	if (most > o->room && make_room(o, most))
		return -1;
	err = PyLong_Check(o->ahead) ? read_numbers(o, most, run, u) : read_strings(o, most, run);
	c->mixed = o->had_number && o->had_digits;
	return err;
}

static void objects_close(struct column *c)
{
	struct objects *o = container_of(c, struct objects, column);

	disown(o);
	Py_XDECREF(o->ahead);
	Py_XDECREF(o->iterator);
	Py_DECREF(o->convert);
	PyMem_Free(o->strings);
	PyMem_Free(o->owners);
}

static const struct column_ops ops = { objects_read, objects_close };

PyObject *object_run(PyObject *key, const struct job *job)
{
	static PyObject *noun;
	struct dtab_string string;
	PyObject *owner, *result;
	struct objects o = { .column.ops = &ops, .room = 1, .strings = &string, .owners = &owner };

	noun = noun ?: PyUnicode_FromString("key");
	if (!noun)
		return NULL;
	o.column.noun = noun;
	o.ahead = Py_NewRef(key);
	result = batch_one(&o.column, job);
	disown(&o);
	Py_XDECREF(o.ahead);
	return result;
}

PyObject *objects_column(PyObject *module, PyObject *args)
{
	PyObject *iterable, *noun, *convert;
	struct objects *o;

	if (!PyArg_ParseTuple(args, "OUO", &iterable, &noun, &convert))
		return NULL;
	o = column_new(&ops, sizeof(*o), noun);
	if (!o)
		return NULL;
	o->convert = Py_NewRef(convert);
	o->iterator = is_indexed(iterable) ? Py_NewRef(iterable) : PyObject_GetIter(iterable);
	if (!o->iterator)
		Py_CLEAR(o);
	return (PyObject *)o;
}
