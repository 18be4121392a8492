/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The type _core.Sketch, for the two files that implement it. */
#ifndef _DTAB_PYTHON_SKETCH_H
#define _DTAB_PYTHON_SKETCH_H

#include "column.h"

#include <linux/mutex.h>
#include <dtab/sketch.h>

#include "tools/lib/picked.h"

/**
 * struct sketch - the object
 * @head: Python's
 * @function: what keeps the function alive, or %NULL if that is elsewhere
 * @distinct: the sketch, if it is of this kind
 * @counts: the sketch otherwise
 * @spread: where the hashes that were added to @distinct have fallen
 * @loaded: @distinct also holds values that @spread has not seen
 * @clears: how often the sketch has been made empty
 * @lock: held by whoever uses the sketch while @users is not 0
 * @users: the calls that may be using it without the GIL, which guards this count
 */
struct sketch {
	PyObject head;
	struct function *function;
	struct dtab_distinct *distinct;
	struct dtab_counts *counts;
	struct spread spread;
	bool loaded;
	u64 clears;
	struct mutex lock;	/* guards the sketch */
	size_t users;
};

/* Brackets each use of the sketch. Both are called with the GIL, which only @brief work keeps. */
struct unlocked sketch_enter(struct sketch *s, bool brief);
void sketch_leave(struct sketch *s, struct unlocked *unlocked);

PyObject *sketch_add(PyObject *self, PyObject *args);

#endif /* _DTAB_PYTHON_SKETCH_H */
