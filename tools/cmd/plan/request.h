/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The options that describe a job, which dtab plan and dtab new share. */
#ifndef _DTAB_CMD_REQUEST_H
#define _DTAB_CMD_REQUEST_H

#include "../function.h"
#include "tail.h"

enum { OPT_FOR = OPT_OWN, OPT_COUNT, OPT_ERROR, OPT_RISK, OPT_AFTER_JOB };

enum job_kind { JOB_NONE, JOB_SAMPLE, JOB_SHARD, JOB_DISTINCT };

/* Starts zeroed. No option takes 0, so in @goal that stands for one that was not given. */
struct job_request {
	enum job_kind kind;
	struct goal goal;
};

/* @size is that of the sketch, or 0 if the job has none. */
struct job_answer {
	u32 k, size;
};

#define JOB_OPTIONS								\
	VALUE_OPTION("for", OPT_FOR), VALUE_OPTION("count", OPT_COUNT),		\
	VALUE_OPTION("rate", OPT_RATE), VALUE_OPTION("buckets", OPT_BUCKETS),	\
	VALUE_OPTION("error", OPT_ERROR), VALUE_OPTION("risk", OPT_RISK)

#define JOB_HELP									\
	"  --for JOB        sample, shard or distinct\n"				\
	"  --count N        distinct keys, not rows; fewer keys void the promise\n"	\
	"  --rate R         the share that is sampled, as 0.01, 1% or 1/100\n"		\
	"  --buckets B      the number of shards\n"					\
	"  --error E        how far the sample or any shard may be from its mean size, as\n" \
	"                   a share of it: 5%, or 2 to allow 3 times the mean. For\n"	\
	"                   distinct, how far the true count may be from the estimate\n"\
	"  --risk P         the chance that it may be further, such as 1e-9\n"

/* Takes @opt, a result of next_option(), if it is one of the above. */
bool job_option(struct job_request *job, int opt, const char *value);
/* After the last option, with or without --for: ends the process if one is missing or stray. */
void job_finish(struct job_request *job);
/* Fills in the widths of @request, and ends the process if the job cannot have them. */
void job_widths(const struct job_request *job, struct dtab_params *request);

/* @request gives the widths and the cap. Both return 0 or, after a message, an exit status. */
int job_solve(const struct job_request *job, const struct dtab_params *request,
	      struct job_answer *answer);
int job_print(const struct job_request *job, const struct dtab_params *request, bool json);

#endif /* _DTAB_CMD_REQUEST_H */
