/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Remedies that take a wider view than the stage that found the fault. */
#ifndef _DTAB_CMD_KEYS_ADVICE_H
#define _DTAB_CMD_KEYS_ADVICE_H

#include "pipeline.h"

/* Adds to the fault in @p's notes, after @row has stopped the run as @kind. */
void advise(struct pipeline *p, const struct row *row, enum row_kind kind);

#endif /* _DTAB_CMD_KEYS_ADVICE_H */
