// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The contents of dtab._core. tools/python/dtab/_core.pyi describes each. */
#include "binding.h"

#include <dtab/file.h>
#include <dtab/sketch.h>

static struct PyModuleDef definition = {
	.m_base = PyModuleDef_HEAD_INIT,
	.m_name = "dtab._core",
	.m_size = -1,
};

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void)
{
	PyObject *module = PyModule_Create(&definition);

	if (!module ||
	    PyModule_AddType(module, &column_type) ||
	    PyModule_AddType(module, &function_type) ||
	    PyModule_AddType(module, &sketch_type) ||
	    PyModule_AddFunctions(module, column_calls) ||
	    PyModule_AddFunctions(module, fields_calls) ||
	    PyModule_AddFunctions(module, file_calls) ||
	    PyModule_AddFunctions(module, function_calls) ||
	    PyModule_AddFunctions(module, sketch_calls) ||
	    PyModule_AddStringMacro(module, DTAB_VERSION) ||
	    PyModule_AddIntMacro(module, DTAB_MAX_K) ||
	    PyModule_AddIntMacro(module, DTAB_SEED_BYTES) ||
	    PyModule_AddIntMacro(module, DTAB_FILE_MAX_BYTES) ||
	    PyModule_AddIntMacro(module, DTAB_SKETCH_HEAD_BYTES) ||
	    PyModule_AddIntMacro(module, DTAB_SKETCH_DISTINCT) ||
	    PyModule_AddIntMacro(module, DTAB_SKETCH_COUNTS))
		Py_CLEAR(module);
	return module;
}
