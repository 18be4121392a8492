/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* dtab plan --for sample and shard: from an error and a risk to a function. */
#ifndef _DTAB_CMD_JOB_H
#define _DTAB_CMD_JOB_H

#include "../function.h"
#include "exact.h"

/* Rounds up, to four digits. A promise that is rounded down is no longer true. */
double round_promise(long double x);

/* @request gives the widths and the cap. Both return an exit status; the first prints no answer. */
int job_least_k(const struct goal *goal, const struct dtab_params *request, u32 *k);
int plan_job(const struct goal *goal, bool shard, const struct dtab_params *request, bool json);

#endif /* _DTAB_CMD_JOB_H */
