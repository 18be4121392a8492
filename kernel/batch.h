/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* /dev/dtab: batches of any length, taken from userspace a chunk at a time. */
#ifndef _DTAB_BATCH_H
#define _DTAB_BATCH_H

#include <dtab/ioctl.h>

#include "../core/function.h"

/* The widths in @req must be those of @fn. Both may freeze, so the caller holds no lock. */
int dtab_batch_keys(const struct dtab *fn, const struct dtab_ioc_hash *req);
int dtab_batch_strings(const struct dtab *fn, const struct dtab_ioc_hash_bytes *req);

#endif /* _DTAB_BATCH_H */
