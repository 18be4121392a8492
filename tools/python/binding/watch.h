/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Watching the hashes of one call for keys that the same function has picked. */
#ifndef _DTAB_PYTHON_WATCH_H
#define _DTAB_PYTHON_WATCH_H

#include "binding.h"
#include "tools/lib/picked.h"

/**
 * struct watch - the hashes of one call, which may come in several batches
 * @spread: where they have fallen
 * @rate: that of the sample, or 0
 * @buckets: how fine the parts are, or 0
 *
 * It lives in a capsule. None stands in for that where there is only one key.
 */
struct watch {
	struct spread spread;
	u64 rate;
	u32 buckets;
};

PyObject *watch_new(PyObject *module, PyObject *unused);
PyObject *watch_suspicion(PyObject *module, PyObject *capsule);
/* For the format "O&". */
int as_watch(PyObject *capsule, struct watch **watch);

#endif /* _DTAB_PYTHON_WATCH_H */
