// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Watching the hashes of one call for keys that the same function has picked. */
#include "watch.h"

static void watch_free(PyObject *capsule)
{
	PyMem_Free(PyCapsule_GetPointer(capsule, NULL));
}

PyObject *watch_new(PyObject *module, PyObject *unused)
{
	struct watch *watch = PyMem_Calloc(1, sizeof(*watch));
	PyObject *capsule = watch ? PyCapsule_New(watch, NULL, watch_free) : PyErr_NoMemory();

	if (!capsule)
		PyMem_Free(watch);
	return capsule;
}

int as_watch(PyObject *capsule, struct watch **watch)
{
	*watch = capsule == Py_None ? NULL : PyCapsule_GetPointer(capsule, NULL);
	return capsule == Py_None || *watch;
}

PyObject *watch_suspicion(PyObject *module, PyObject *capsule)
{
	const struct watch *watch = PyCapsule_GetPointer(capsule, NULL);

	if (!watch)
		return NULL;
	return Py_BuildValue("s", dtab_picked_for_sample(&watch->spread, watch->rate) ?:
				  dtab_picked_for_shards(&watch->spread, watch->buckets));
}
