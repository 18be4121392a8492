// SPDX-License-Identifier: GPL-2.0 OR MIT
/* --function: reading the file, and holding the other options to it. */
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/lib/file.h"
#include "function.h"
#include "warn/warn.h"

static void load(const char *path, struct dtab_params *params)
{
	const char *why;
	int fd, err = dtab_file_load(path, params, &why);

	if (err && err != -EBADMSG && err != -EOPNOTSUPP && err != -EFBIG)
		why = strerror(-err);
	if (err)
		exit(cmd_fail("--function %s: %s", escaped_name(path), why));
	/* O_PATH, because a named pipe would wait for a second writer. */
	fd = open(path, O_PATH | O_CLOEXEC);
	if (fd >= 0) {
		warn_if_seed_exposed(fd, escaped_name(path));
		close(fd);
	}
}

static bool is_output(const char *path)
{
	struct stat file, out;

	return !stat(path, &file) && S_ISREG(file.st_mode) && !fstat(STDOUT_FILENO, &out) &&
	       file.st_dev == out.st_dev && file.st_ino == out.st_ino;
}

void function_file_option(struct function_options *o, const char *path)
{
	if (o->file)
		cmd_usage_error("give --function only once");
	if (is_output(path))
		exit(cmd_fail("the output goes to the function file %s; write it to another",
			      escaped_name(path)));
	o->file = path;
	o->seed_file = o->seed_file ?: path;
	o->beside = o->params;
	o->scheme_beside = o->scheme_given;
	o->scheme_given = true;
	load(path, &o->params);
	warn_about_function_file();
}

bool is_function_file(const char *path)
{
	struct dtab_params params;
	struct stat st;

	return !stat(path, &st) && S_ISREG(st.st_mode) && !dtab_file_load(path, &params, NULL);
}

static __noreturn void contradiction(const struct function_options *o, const char *option,
				     const char *fact)
{
	cmd_usage_error("%s contradicts %s, which has %s; %s", option, escaped_name(o->file), fact,
			"leave it out, or make another file with 'dtab new'");
}

static void match_number(const struct function_options *o, const char *option, u32 given, u32 has)
{
	char fact[32];

	snprintf(fact, sizeof(fact), "%s %u", option + strspn(option, "-"), has);
	if (given && given != has)
		contradiction(o, option, has ? fact : "no shape");
}

/* The tag holds all that tells two functions of one seed apart. */
static bool leads_to(const struct dtab_params *request, const struct dtab_plan *file)
{
	struct dtab_plan plan;
	const char *why;

	return !dtab_file_plan(request, &plan, &why) && plan.tag == file->tag;
}

/* auto and fastest agree with the file if they choose its function. */
static void match_scheme(const struct function_options *o, const struct dtab_plan *file)
{
	const struct dtab_params *given = &o->beside;
	const struct dtab_params request = {
		.scheme = given->scheme, .flags = DTAB_SEEDED, .k = given->k ?: file->info.k,
		.key_bits = file->info.key_bits, .hash_bits = file->info.hash_bits,
		.max_bytes = given->max_bytes,
	};
	const bool chooses = given->scheme == DTAB_AUTO || given->scheme == DTAB_FASTEST;
	char fact[32];

	if (!o->scheme_beside || given->scheme == file->info.scheme ||
	    (chooses && leads_to(&request, file)))
		return;
	snprintf(fact, sizeof(fact), "scheme %s", dtab_scheme_name(file->info.scheme));
	contradiction(o, "--scheme", fact);
}

/* -k is the least that is wanted, so a lower one agrees if it gives the same function. */
static void match_k(const struct function_options *o, const struct dtab_plan *file)
{
	struct dtab_params request = o->params;

	request.k = o->beside.k;
	if (request.k && (request.k > file->info.k || !leads_to(&request, file)))
		match_number(o, "-k", request.k, file->info.k);
}

void function_file_match(const struct function_options *o, enum key_format format)
{
	const struct dtab_params *given = &o->beside;
	const struct dtab_info *has;
	struct dtab_plan file;
	const char *why;
	char fact[48];

	if (dtab_plan(&o->params, &file, &why))
		exit(cmd_fail("--function %s: %s", escaped_name(o->file), why));
	has = &file.info;
	match_number(o, "--key-bits", given->key_bits, has->key_bits);
	match_number(o, "--hash-bits", given->hash_bits, has->hash_bits);
	match_scheme(o, &file);
	match_k(o, &file);
	match_number(o, "--chars", given->shape.chars, has->shape.chars);
	match_number(o, "--in-bits", given->shape.in_bits, has->shape.in_bits);
	match_number(o, "--out-bits", given->shape.out_bits, has->shape.out_bits);
	match_number(o, "--derived", given->shape.derived, has->shape.derived);
	snprintf(fact, sizeof(fact), "%" PRIu64 " bytes of tables", (uint64_t)has->table_bytes);
	if (given->max_bytes && given->max_bytes < has->table_bytes)
		contradiction(o, "--max-bytes", fact);
	if (o->seed_option && memcmp(given->seed, o->params.seed, DTAB_SEED_BYTES))
		contradiction(o, o->seed_option == OPT_SEED ? "--seed" : "--seed-file",
			      "another seed");
	if (format == KEYS_LINES && has->key_bits == 32)
		cmd_usage_error("%s is for 32-bit keys, but %s; %s", escaped_name(o->file),
				"--keys lines, --flow, and lists and types in --field need 64",
				"make another file with 'dtab new'");
}
