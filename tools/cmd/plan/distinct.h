/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* dtab plan --for distinct: from an error and a risk to a size and a function. */
#ifndef _DTAB_CMD_PLAN_DISTINCT_H
#define _DTAB_CMD_PLAN_DISTINCT_H

#include "../function.h"
#include "exact.h"

/* @request gives the widths and the cap. Both return an exit status; the first prints no answer. */
int distinct_least(const struct goal *goal, const struct dtab_params *request, u32 *size, u32 *k);
int plan_distinct(const struct goal *goal, const struct dtab_params *request, bool json);

#endif /* _DTAB_CMD_PLAN_DISTINCT_H */
