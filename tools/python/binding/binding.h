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
/* Takes the GIL back, unless it is held already. */
void unlocked_end(struct unlocked *u);

/**
 * struct batch - keys and the place for their results, as _keys.py passes them
 * @keys: a column, or one int, str or bytes
 * @results: a writable buffer with an item for each key, a list to which the results are
 *	     appended, or None if there is one key
 */
struct batch {
	PyObject *keys;
	PyObject *results;
};

/* For PyArg_ParseTuple(). */
#define BATCH_FORMAT	"(OO)"
#define BATCH_FIELDS(b)	&(b).keys, &(b).results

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

struct column;

/*
 * Does the job for the next @n keys, and returns how many there were. It takes and gives up
 * the GIL through @u as it needs. After an error it returns -1, and the exception is set.
 */
ssize_t batch_fill(struct column *keys, const struct job *job, void *results, size_t n,
		   struct unlocked *u);

/* Returns the result for the only key of a column. */
PyObject *batch_one(struct column *key, const struct job *job);

/* The job whose results are the hashes. */
struct job hash_job(const struct dtab *fn);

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

extern PyTypeObject column_type, function_type, sketch_type;
extern PyMethodDef column_calls[], fields_calls[], file_calls[], function_calls[], sketch_calls[];

#endif /* _DTAB_PYTHON_BINDING_H */
