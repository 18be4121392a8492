/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a request to a plan. */
#ifndef _DTAB_PLAN_H
#define _DTAB_PLAN_H

#include "family.h"

/* Of the module's ready-made functions. The command has its own, which seeds depend on. */
#define DTAB_DEFAULT_SCHEME32	DTAB_COMPACT32
#define DTAB_DEFAULT_SCHEME64	DTAB_WORD

int dtab_plan(const struct dtab_params *params, struct dtab_plan *plan, const char **why);

#endif /* _DTAB_PLAN_H */
