/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The extension dtab._core. The Python files beside it decide what an object means
 * as keys, and what form the results take. This part reads the keys and calls libdtab.
 */
#ifndef _DTAB_PYTHON_BINDING_H
#define _DTAB_PYTHON_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <linux/kernel.h>
#include <dtab/dtab.h>

/* Raises the exception for a negative errno of libdtab, and returns NULL. */
static inline PyObject *refuse(int err, const char *why)
{
	PyErr_SetString(err == -ENOMEM ? PyExc_MemoryError : PyExc_ValueError, why);
	return NULL;
}

/**
 * struct unlocked - long work without the GIL
 * @thread: what takes the GIL back; %NULL if the work is too short to give it up
 * @due: when to look for signals next, in milliseconds
 */
struct unlocked {
	PyThreadState *thread;
	u64 due;
};

struct unlocked unlocked_begin(bool worthwhile);
/* Runs Python's signal handlers now and then. Returns -EINTR if one has raised. */
int unlocked_poll(struct unlocked *u);
void unlocked_end(struct unlocked *u);

/**
 * struct batch - keys and the place for their results, as _keys.py passes them
 * @keys: a tuple of keys, or an array of integers
 * @first: the index of the first key in all that the user gave. An array is read from there.
 * @results: a writable buffer with an item for each key, or None if there is one key
 * @convert: turns any other object in the tuple into an int, a str or bytes, or raises
 */
struct batch {
	PyObject *keys;
	Py_ssize_t first;
	PyObject *results;
	PyObject *convert;
};

/* For PyArg_ParseTuple(). */
#define BATCH_FORMAT	"(OnOO)"
#define BATCH_FIELDS(b)	&(b).keys, &(b).first, &(b).results, &(b).convert

/**
 * struct step - some keys of one kind
 * @numbers: the keys at the function's width, or %NULL
 * @strings: the keys otherwise
 * @n: how many
 * @results: where their results go
 * @spare: room for @n hashes
 */
struct step {
	const void *numbers;
	const struct dtab_string *strings;
	size_t n;
	void *results;
	u64 *spare;
};

/**
 * struct job - what is done with each key
 * @run: does it for a step, and must not need the GIL
 * @fn: the function that the keys are for; %NULL if they are plain 64-bit numbers
 * @result_size: the bytes of a result. Results of one byte are truth values.
 */
struct job {
	void (*run)(const struct job *job, const struct step *step);
	const struct dtab *fn;
	size_t result_size;
};

/* Returns None, or the result if @b has no buffer for it. */
PyObject *batch_run(const struct batch *b, const struct job *job);

/**
 * struct integers - an array of integers in any layout, read in C order
 * @view: its buffer
 * @count: how many it has
 * @is_signed: whether they have a sign
 * @swapped: whether their byte order is not this machine's
 * @contiguous: whether each follows the one before in memory
 */
struct integers {
	Py_buffer view;
	size_t count;
	bool is_signed, swapped, contiguous;
};

/* Returns 0, after which the caller releases @a->view, or -1 with an exception. */
int integers_open(struct integers *a, PyObject *array);
/* The integers from index @first on, if they are already a C array of @bits each. */
const void *integers_in_place(const struct integers *a, size_t first, u32 bits);
/* Reads @n of them, with their signs extended. */
void integers_read(const struct integers *a, size_t first, size_t n, u64 *values);

/**
 * struct function - the type _core.Function, which never changes once it is made
 * @head: Python's
 * @fn: the function
 * @params: its request, with the seed
 */
struct function {
	PyObject head;
	struct dtab *fn;
	struct dtab_params params;
};

extern PyTypeObject function_type, sketch_type;
extern PyMethodDef file_calls[], function_calls[], sketch_calls[];

#endif /* _DTAB_PYTHON_BINDING_H */
