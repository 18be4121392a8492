// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Saving a sketch, by the writer that the command uses. */
#include "binding.h"

#include "tools/lib/file_writer.h"

static bool signal_has_raised(void)
{
	const PyGILState_STATE state = PyGILState_Ensure();
	const bool raised = PyErr_CheckSignals();

	PyGILState_Release(state);
	return raised;
}

static PyObject *write_sketch(PyObject *module, PyObject *args)
{
	PyObject *path, *name, *error;
	struct unlocked unlocked;
	const char *saved, *why = NULL;
	Py_ssize_t len;
	int err;

	if (!PyArg_ParseTuple(args, "Oy#", &path, &saved, &len) ||
	    !PyUnicode_FSConverter(path, &name))
		return NULL;
	unlocked = unlocked_begin(true);
	err = dtab_write_sketch(PyBytes_AS_STRING(name), saved, len, 0666, signal_has_raised, &why);
	unlocked_end(&unlocked);
	Py_DECREF(name);
	if (!err)
		Py_RETURN_NONE;
	if (PyErr_Occurred())
		return NULL;
	/* OSError turns itself into the subclass for the number. */
	error = PyObject_CallFunction(PyExc_OSError, "isO", -err, why ?: strerror(-err), path);
	if (error)
		PyErr_SetObject((PyObject *)Py_TYPE(error), error);
	Py_XDECREF(error);
	return NULL;
}

PyMethodDef file_calls[] = {
	{ "write_sketch", write_sketch, METH_VARARGS },
	{}
};
