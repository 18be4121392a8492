// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The column of Arrow's data, from the capsules of __arrow_c_array__ or __arrow_c_stream__. */
#include "column.h"

#include "arrow.h"

struct arrow {
	struct column column;
	struct arrow_reader reader;
};

/* Raises the exception for a fault, if there is one. */
static int report(const struct arrow *a, enum arrow_fault fault, struct unlocked *u)
{
	const struct column *c = &a->column;
	const char *why = a->reader.why;

	if (!fault)
		return 0;
	if (fault == ARROW_MISSING)
		return column_blame(c, c->row, PyExc_TypeError, "is missing (null)", u);
	unlocked_end(u);
	if (fault == ARROW_REFUSED)
		PyErr_Format(PyExc_TypeError, "no %U can have %s", c->noun, why);
	else if (fault == ARROW_MALFORMED)
		PyErr_Format(PyExc_ValueError, "the Arrow column is malformed: %s", why);
	else
		PyErr_Format(PyExc_OSError, "the Arrow stream failed at index %zu: %s",
			     c->row, why);
	return -1;
}

static int arrow_column_read(struct column *c, size_t most, struct run *run, struct unlocked *u)
{
	struct arrow *a = container_of(c, struct arrow, column);
	/* A producer may wait for threads of its own, which may need the GIL. */
	struct unlocked waiting = unlocked_begin(!u->thread && arrow_must_wait(&a->reader));
	const enum arrow_fault fault = arrow_read(&a->reader, most, run);

	unlocked_end(&waiting);
	return report(a, fault, u);
}

static void arrow_column_close(struct column *c)
{
	struct unlocked unlocked;
	struct arrow_reader *r = &container_of(c, struct arrow, column)->reader;

	unlocked = unlocked_begin(r->stream.release);
	arrow_close(r);
	unlocked_end(&unlocked);
}

/* @capsules is that of a stream, or a pair for a schema and an array. */
static int open_capsules(struct arrow *a, PyObject *capsules)
{
	struct unlocked unlocked = {};
	enum arrow_fault fault;
	void *schema, *data;

	if (PyTuple_Check(capsules) && PyTuple_GET_SIZE(capsules) == 2) {
		schema = PyCapsule_GetPointer(PyTuple_GET_ITEM(capsules, 0), "arrow_schema");
		data = PyCapsule_GetPointer(PyTuple_GET_ITEM(capsules, 1), "arrow_array");
		if (schema && data)
			return report(a, arrow_open_array(&a->reader, schema, data), &unlocked);
	} else if (PyCapsule_IsValid(capsules, "arrow_array_stream")) {
		data = PyCapsule_GetPointer(capsules, "arrow_array_stream");
		unlocked = unlocked_begin(true);
		fault = arrow_open_stream(&a->reader, data);
		unlocked_end(&unlocked);
		return report(a, fault, &unlocked);
	}
	PyErr_Clear();
	return report(a, arrow_fail(&a->reader, ARROW_MALFORMED, "it gives the wrong capsules"),
		      &unlocked);
}

PyObject *arrow_column(PyObject *module, PyObject *args)
{
	static const struct column_ops ops = { arrow_column_read, arrow_column_close };
	PyObject *capsules, *noun;
	struct arrow *a;

	if (!PyArg_ParseTuple(args, "OU", &capsules, &noun))
		return NULL;
	a = column_new(&ops, sizeof(*a), noun);
	if (a && open_capsules(a, capsules))
		Py_CLEAR(a);
	return (PyObject *)a;
}
