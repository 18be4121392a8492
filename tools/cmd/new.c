// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab new */
#include <inttypes.h>

#include "tools/lib/file.h"
#include "plan/request.h"
#include "progress.h"
#include "warn/warn.h"

static const struct option options[] = {
	FUNCTION_OPTIONS,
	JOB_OPTIONS,
	HELP_OPTION,
	{}
};

static const char help[] =
	"Usage: dtab new FILE [OPTION]...\n"
	"  or:  dtab new FILE --for JOB [OPTION]...\n"
	"Write a function with a fresh seed to FILE, for --function in other commands.\n"
	"The file is private, and no file is overwritten. Copy it to every host that\n"
	"must agree. The fingerprint that is printed is that of 'dtab publish'.\n"
	"\n"
	"The job, which decides k as in 'dtab plan':\n"
	JOB_HELP
	"\n"
	"The function:\n"
	"  --scheme NAME    any of 'dtab hash'. Default: word; for a job or 32-bit keys,\n"
	"                   what 'dtab plan' recommends, the same on every machine\n"
	"  -k K             the least independence wanted, up to 65536. Default: 100,\n"
	"                   but 3 for simple, and 7 for recursive with 32-bit keys\n"
	"  --key-bits N     32 or 64. Default: 64, but with --scheme or a shape and no\n"
	"                   job, as in 'dtab hash'\n"
	"  --hash-bits N    32 or 64 (default: as wide as a key)\n"
	"  --seed SEED      keep this seed instead of drawing one\n"
	"  --seed-file FILE the same from a file, to keep it out of the process list\n"
	"  --function FILE  write a clean copy of that function file, with its seed\n"
	"  --max-bytes N    cap on the tables, such as 32M\n"
	"  --chars C --in-bits B --out-bits B --derived D\n"
	"                   the shape of the scheme double (default: planned from k)\n";

/* A scheme that is named keeps the widths that it has in other commands, unless there is a job. */
static void choose_defaults(struct function_options *o, const struct job_request *job)
{
	struct dtab_params *p = &o->params;
	const bool named = o->scheme_given || p->shape.chars;

	function_defaults(o, KEYS_TEXT);
	if (!named)
		p->scheme = job->kind || p->key_bits == 32 ? DTAB_FASTEST : DTAB_WORD;
}

/* Gives @p the k that @job needs, and @size that of its sketch, if any. */
static int plan_for(struct job_request *job, struct dtab_params *p, u32 *size)
{
	struct dtab_params request = *p;
	struct job_answer answer;
	int status;

	/* A job has 64-bit keys, unless the scheme or the shape takes only 32. */
	request.key_bits = 64;
	request.k = 2;
	request.max_bytes = 0;
	if (!p->key_bits && p->scheme != DTAB_FASTEST &&
	    dtab_check(&request, NULL, NULL) == -EINVAL)
		p->key_bits = 32;
	job_widths(job, p);
	request = (struct dtab_params){
		.key_bits = p->key_bits, .hash_bits = p->hash_bits, .max_bytes = p->max_bytes,
	};
	status = job_solve(job, &request, &answer);
	if (status)
		return status;
	p->k = answer.k;
	*size = answer.size;
	if (p->scheme != DTAB_FASTEST && dtab_check(p, NULL, NULL) == -ERANGE)
		return cmd_fail("the job needs k=%u, which that %s does not reach; leave it out",
				p->k, p->shape.chars ? "shape" : "--scheme");
	return 0;
}

static int save(const char *path, const struct dtab_params *p, struct dtab_plan *plan)
{
	struct dtab_info info;
	const char *why;
	int err;

	progress_start(0, "planning the function");
	err = dtab_file_plan(p, plan, &why);
	progress_stop();
	if (err && p->scheme == DTAB_FASTEST)
		return cmd_fail("%s; raise --max-bytes or lower -k", why);
	/* This has the messages that the other commands give. */
	if (err)
		return function_check(p, &info) ?: EXIT_FAILURE;
	err = dtab_file_save(path, p, &why);
	if (err == -EEXIST)
		return cmd_fail("%s exists, and is never overwritten; choose another name",
				escaped_name(path));
	return err ? cmd_fail("cannot write %s: %s", escaped_name(path), strerror(-err)) : 0;
}

int cmd_new(int argc, char **argv)
{
	struct function_options o = {};
	struct dtab_params *p = &o.params;
	struct job_request job = {};
	struct dtab_plan plan;
	const char *path;
	int opt, status;
	u32 size = 0;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, help)) != -1) {
		if (!job_option(&job, opt, optarg))
			function_option(&o, opt, optarg);
	}
	path = optind < argc ? argv[optind++] : "";
	if (!*path || !strcmp(path, "-"))
		cmd_usage_error("new needs the name of a file to make");
	no_operands(argc, argv);
	job_finish(&job);
	if (job.kind && (o.file || p->k))
		cmd_usage_error("--for finds one k and one function, so leave out %s",
				o.file ? "--function" : "-k");
	choose_defaults(&o, &job);

	status = job.kind ? plan_for(&job, p, &size) : 0;
	if (!status && !(p->flags & DTAB_SEEDED))
		status = seed_draw(p->seed);
	p->flags |= DTAB_SEEDED;
	status = status ?: save(path, p, &plan);
	if (status)
		return status;
	warn_if_constant(&plan.info);
	printf("%s: ", escaped_name(path));
	function_print(&plan.info, dtab_file_fingerprint(&plan, p->seed));
	if (size)
		printf("Give dtab distinct this file and --size %u --risk %.15Lg.\n", size,
		       fraction_value(job.goal.risk));
	return 0;
}
