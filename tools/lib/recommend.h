/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The scheme that is taken for a function file or a job, when none is named. */
#ifndef _DTAB_LIB_RECOMMEND_H
#define _DTAB_LIB_RECOMMEND_H

#include "core/plan.h"

/* dtab_plan() of an unseeded request for fastest, but by the frozen rule of docs/spec.md. */
int dtab_plan_recommended(const struct dtab_params *params, struct dtab_plan *plan,
			  const char **why);

#endif /* _DTAB_LIB_RECOMMEND_H */
