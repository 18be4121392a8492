// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The options that describe a job, and which planner answers it. */
#include <string.h>

#include "distinct.h"
#include "job.h"
#include "request.h"

static const char *const job_names[] = {
	[JOB_SAMPLE] = "sample", [JOB_SHARD] = "shard", [JOB_DISTINCT] = "distinct",
};

static enum job_kind option_job(const char *name)
{
	enum job_kind kind;

	for (kind = JOB_SAMPLE; kind < ARRAY_SIZE(job_names); kind++) {
		if (!strcmp(name, job_names[kind]))
			return kind;
	}
	cmd_usage_error("--for takes distinct, sample or shard, not '%s'", escaped_name(name));
}

bool job_option(struct job_request *job, int opt, const char *value)
{
	struct goal *g = &job->goal;

	if (opt == OPT_FOR)
		job->kind = option_job(value);
	else if (opt == OPT_COUNT)
		g->count = option_count("--count", value, 1, U64_MAX);
	else if (opt == OPT_RATE)
		g->rate = option_fraction("--rate", value);
	else if (opt == OPT_BUCKETS)
		g->sets = option_count("--buckets", value, 1, U32_MAX);
	else if (opt == OPT_ERROR)
		g->error = option_ratio("--error", value);
	else if (opt == OPT_RISK)
		g->risk = option_fraction("--risk", value);
	else
		return false;
	return true;
}

static void check_parts(const struct goal *g, enum job_kind kind)
{
	const struct {
		const char *name, *jobs;
		bool given, needed;
	} parts[] = {
		{ "--count", "sample or --for shard", g->count, kind && kind != JOB_DISTINCT },
		{ "--rate", "sample", g->rate.num, kind == JOB_SAMPLE },
		{ "--buckets", "shard", g->sets, kind == JOB_SHARD },
		{ "--error", "sample, shard or distinct", g->error.num, kind },
		{ "--risk", "sample, shard or distinct", g->risk.num, kind },
	};
	char missing[64] = "", *end = missing;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(parts); i++) {
		if (parts[i].given && !parts[i].needed)
			cmd_usage_error("%s goes with --for %s", parts[i].name, parts[i].jobs);
		if (parts[i].needed && !parts[i].given)
			end += sprintf(end, "%s%s", *missing ? ", " : "", parts[i].name);
	}
	if (*missing)
		cmd_usage_error("--for %s needs %s", job_names[kind], missing);
}

void job_finish(struct job_request *job)
{
	struct goal *g = &job->goal;

	check_parts(g, job->kind);
	if (job->kind == JOB_DISTINCT && g->risk.num == g->risk.den)
		cmd_usage_error("--for distinct takes a --risk below 1");
	if (job->kind == JOB_SHARD)
		g->rate = (struct fraction){ 1, g->sets };
	else
		g->sets = 1;
}

void job_widths(const struct job_request *job, struct dtab_params *request)
{
	request->key_bits = request->key_bits ?: 64;
	request->hash_bits = request->hash_bits ?: request->key_bits;
	if (job->kind == JOB_DISTINCT && (request->key_bits != 64 || request->hash_bits != 64))
		cmd_usage_error("--for distinct needs a function with 64-bit keys and hashes");
	if (request->key_bits == 32 && job->goal.count > 1ULL << 32)
		cmd_usage_error("--count is of distinct keys, and --key-bits 32 has only 2^32");
}

int job_solve(const struct job_request *job, const struct dtab_params *request,
	      struct job_answer *answer)
{
	answer->size = 0;
	if (job->kind == JOB_DISTINCT)
		return distinct_least(&job->goal, request, &answer->size, &answer->k);
	return job_least_k(&job->goal, request, &answer->k);
}

int job_print(const struct job_request *job, const struct dtab_params *request, bool json)
{
	if (job->kind == JOB_DISTINCT)
		return plan_distinct(&job->goal, request, json);
	return plan_job(&job->goal, job->kind == JOB_SHARD, request, json);
}
