// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What all kinds of column have in common. */
#include "column.h"

void *column_new(const struct column_ops *ops, size_t size, PyObject *noun)
{
	struct column *c = PyObject_Calloc(1, size);

	if (!c)
		return PyErr_NoMemory();
	PyObject_Init(&c->head, &column_type);
	c->ops = ops;
	c->noun = Py_NewRef(noun);
	return c;
}

static void column_free(PyObject *self)
{
	struct column *c = container_of(self, struct column, head);
	PyObject *type, *value, *traceback;

	/* The owner of Arrow's data may run Python code to release it. */
	PyErr_Fetch(&type, &value, &traceback);
	c->ops->close(c);
	PyErr_Restore(type, value, traceback);
	Py_DECREF(c->noun);
	PyObject_Free(c);
}

int as_column(PyObject *object, struct column **c)
{
	if (!Py_IS_TYPE(object, &column_type)) {
		PyErr_SetString(PyExc_TypeError, "a column is needed");
		return 0;
	}
	*c = container_of(object, struct column, head);
	return 1;
}

int column_read(struct column *c, size_t most, struct run *run, struct unlocked *u)
{
	*run = (struct run){ .row = c->row };
	if (c->ops->read(c, most, run, u))
		return -1;
	c->row += run->n;
	return 0;
}

int column_blame(const struct column *c, size_t row, PyObject *type, const char *fault,
		 struct unlocked *u)
{
	unlocked_end(u);
	PyErr_Format(type, "the %U at index %zu %s", c->noun, row, fault);
	return -1;
}

static PyObject *column_mixed(PyObject *self, PyObject *unused)
{
	return PyBool_FromLong(container_of(self, struct column, head)->mixed);
}

static PyMethodDef methods[] = {
	{ "mixed", column_mixed, METH_NOARGS },
	{}
};

PyTypeObject column_type = {
	PyVarObject_HEAD_INIT(NULL, 0)
	.tp_name = "dtab._core.Column",
	.tp_basicsize = sizeof(struct column),
	.tp_flags = Py_TPFLAGS_DEFAULT,
	.tp_dealloc = column_free,
	.tp_methods = methods,
};

PyMethodDef column_calls[] = {
	{ "integers", integers_column, METH_VARARGS },
	{ "objects", objects_column, METH_VARARGS },
	{ "arrow", arrow_column, METH_VARARGS },
	{}
};
