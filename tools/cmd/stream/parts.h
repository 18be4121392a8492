/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The parts that hash and shard divide keys into: equal ones, or by weights. */
#ifndef _DTAB_CMD_STREAM_PARTS_H
#define _DTAB_CMD_STREAM_PARTS_H

#include "tools/lib/parts.h"
#include "../warn/warn.h"

#define PARTS_OPTIONS				\
	VALUE_OPTION("buckets", OPT_BUCKETS),	\
	SHORT_OPTION("b", OPT_BUCKETS),		\
	VALUE_OPTION("weights", OPT_WEIGHTS)

/* Takes @opt if it is one of the above. There may be @most equal parts. */
bool parts_option(struct parts *p, int opt, const char *value, u32 most);
/* Warns if the hashes of @info are too few to divide so. */
void parts_warn(const struct parts *p, const struct dtab_info *info);
void parts_free(struct parts *p);

#endif /* _DTAB_CMD_STREAM_PARTS_H */
