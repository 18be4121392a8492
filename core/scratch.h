/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Working memory for batches, which may not allocate and have little stack. */
#ifndef _DTAB_SCRATCH_H
#define _DTAB_SCRATCH_H

#include "platform.h"

/*
 * Returns DTAB_SCRATCH_BYTES, aligned to a cache line, or NULL if every buffer is
 * in use. It never waits, so it works in every context.
 */
void *dtab_scratch_get(void);
void dtab_scratch_put(void *scratch);

#endif /* _DTAB_SCRATCH_H */
