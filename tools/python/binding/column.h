/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The type _core.Column, which reads values once from start to end, in bounded memory.
 * There is a kind of column for arrays of integers, for iterables and for Arrow's data.
 *
 * In Python, _keys.source(thing, noun).column is the column of anything that holds keys.
 * In C, as_column() checks such an argument, and column_read() gives its next values:
 *
 *	while (!(err = column_read(c, most, &run, &unlocked)) && run.n)
 *		use(&run);
 *
 * Another kind starts its own struct with a struct column, and gets it from column_new().
 * A subclass of _keys.Derived hands it to the methods that take keys.
 */
#ifndef _DTAB_PYTHON_COLUMN_H
#define _DTAB_PYTHON_COLUMN_H

#include "binding.h"
#include "run.h"

struct column;

/**
 * struct column_ops - a kind of column
 * @read: does the work of column_read(). It gets a run in which only the row is set.
 * @close: frees what the column holds, with the GIL
 */
struct column_ops {
	int (*read)(struct column *c, size_t most, struct run *run, struct unlocked *u);
	void (*close)(struct column *c);
};

/**
 * struct column - what all kinds have in common
 * @head: Python's
 * @ops: the kind
 * @noun: a str that names one value in messages, as in "the key at index 7"
 * @row: how many values have been read
 * @mixed: there were both numbers and strings of digits among them
 */
struct column {
	PyObject head;
	const struct column_ops *ops;
	PyObject *noun;
	size_t row;
	bool mixed;
};

/* Returns a new object of @size zeroed bytes, or %NULL with an exception. */
void *column_new(const struct column_ops *ops, size_t size, PyObject *noun);

/* For the format "O&". The reference is borrowed. */
int as_column(PyObject *object, struct column **c);

/**
 * column_read() - read the next values
 * @c: the column
 * @most: the most values to read, at least 1. There may be fewer, even before the end.
 * @run: gets the values
 * @u: says whether the caller has given up the GIL. A zeroed one says that it has not.
 *
 * A column that needs the GIL takes it by unlocked_end(@u), and returns with it.
 *
 * Return: 0, or -1 with the GIL and an exception. A missing value is such an error.
 */
int column_read(struct column *c, size_t most, struct run *run, struct unlocked *u);

/* Takes the GIL, raises "the NOUN at index @row @fault", and returns -1. */
int column_blame(const struct column *c, size_t row, PyObject *type, const char *fault,
		 struct unlocked *u);

static inline bool is_plain_key(PyObject *object)
{
	return PyUnicode_Check(object) || PyLong_CheckExact(object) || PyBytes_Check(object);
}

/* Returns the result of a job for one plain key. This is faster than making a column. */
PyObject *object_run(PyObject *key, const struct job *job);

/* The module's functions that make each kind. */
PyObject *integers_column(PyObject *module, PyObject *args);
PyObject *objects_column(PyObject *module, PyObject *args);
PyObject *arrow_column(PyObject *module, PyObject *args);

#endif /* _DTAB_PYTHON_COLUMN_H */
