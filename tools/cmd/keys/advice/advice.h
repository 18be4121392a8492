/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The remedy for a fault. The stage that finds a fault sees one row, so it can only
 * guess. An option is named here only after it has worked on the start of the file.
 */
#ifndef _DTAB_CMD_KEYS_ADVICE_ADVICE_H
#define _DTAB_CMD_KEYS_ADVICE_ADVICE_H

#include "../pipeline.h"

/* Improves on the fault in @p's notes, which is of @kind and on @line. @p cannot read on. */
void advise(struct pipeline *p, enum row_kind kind, u64 line);

#endif /* _DTAB_CMD_KEYS_ADVICE_ADVICE_H */
