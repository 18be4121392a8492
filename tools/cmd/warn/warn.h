/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Warnings that a condition of docs/guarantees.md does not hold. Each is silent
 * if all is well, names a remedy, and changes neither output nor exit status.
 */
#ifndef _DTAB_CMD_WARN_H
#define _DTAB_CMD_WARN_H

#include <dtab/dtab.h>

#include "tools/lib/picked.h"
#include "../cmd.h"

/* function.c. After the first, a remedy that changes the function says to make a new file. */
void warn_about_function_file(void);
const char *remedy_place(void);

/* function.c: the function does not suit the job. A @rate is from dtab_rate(). */
void warn_if_constant(const struct dtab_info *info);
void warn_if_slow_in_bpf(const struct dtab_params *params);
void warn_if_rate_too_fine(const struct dtab_info *info, u64 rate);
void warn_if_buckets_too_fine(const struct dtab_info *info, u32 buckets);
void warn_if_weights_too_fine(const struct dtab_info *info, u32 least, u32 sum);
/* @info is what @request gives, and what dtab verify has judged. */
void warn_if_width_matters(const struct dtab_params *request, const struct dtab_info *info);
/* @suspicion is that of tools/lib/picked.h, after the last hash. */
void warn_if_picked(const char *suspicion);

/* exposure.c: others can learn the seed in the file @fd, which the message calls @name. */
void warn_if_seed_exposed(int fd, const char *name);

#endif /* _DTAB_CMD_WARN_H */
