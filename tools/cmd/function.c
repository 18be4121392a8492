// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From options to a request, and from a refusal to a message. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "core/plan.h"
#include "core/registry.h"
#include "tools/lib/recommend.h"
#include "function.h"
#include "progress.h"

static u32 option_scheme(const char *name)
{
	int scheme = dtab_scheme_by_name(name);
	char names[256], *end = names;

	if (scheme >= 0)
		return scheme;
	dtab_for_each_scheme(scheme)
		end += sprintf(end, "%s%s", end == names ? "" : ", ", dtab_scheme_name(scheme));
	cmd_usage_error("unknown scheme '%s'; choose %s or auto", escaped_name(name), names);
}

bool function_option(struct function_options *o, int opt, const char *value)
{
	struct dtab_params *p = o->file ? &o->beside : &o->params;

	switch (opt) {
	case OPT_FUNCTION:
		function_file_option(o, value);
		break;
	case OPT_KEY_BITS:
		p->key_bits = option_width("--key-bits", value);
		return true;
	case OPT_SCHEME:
		p->scheme = option_scheme(value);
		o->scheme_given = true;
		o->scheme_beside = o->file;
		break;
	case 'k':
		p->k = option_number("-k", value, 1, DTAB_MAX_K);
		break;
	case OPT_HASH_BITS:
		p->hash_bits = option_width("--hash-bits", value);
		break;
	case OPT_SEED:
	case OPT_SEED_FILE:
		if (o->seed_option && o->seed_option != opt)
			cmd_usage_error("give --seed or --seed-file, not both");
		o->seed_option = opt;
		o->seed_file = opt == OPT_SEED_FILE ? value : o->file;
		(opt == OPT_SEED ? option_seed : option_seed_file)(value, p->seed);
		p->flags |= DTAB_SEEDED;
		break;
	case OPT_MAX_BYTES:
		p->max_bytes = option_size("--max-bytes", value);
		break;
	case OPT_CHARS:
		p->shape.chars = option_number("--chars", value, DTAB_MIN_CHARS, DTAB_MAX_CHARS);
		break;
	case OPT_IN_BITS:
		p->shape.in_bits = option_number("--in-bits", value, 1, DTAB_MAX_IN_BITS);
		break;
	case OPT_OUT_BITS:
		p->shape.out_bits = option_number("--out-bits", value, DTAB_MIN_OUT_BITS,
						  DTAB_MAX_OUT_BITS);
		break;
	case OPT_DERIVED:
		p->shape.derived = option_number("--derived", value, 1, DTAB_MAX_DERIVED);
		break;
	default:
		return false;
	}
	o->given = true;
	return true;
}

/* Frozen: a command line with a seed gives the same values in every release. */
static u32 default_scheme(const struct dtab_params *p)
{
	if (p->shape.chars)
		return DTAB_DOUBLE;
	if (p->k > DTAB_DEFAULT_K)
		return DTAB_AUTO;
	return p->key_bits == 64 ? DTAB_POLY : DTAB_DOUBLE32;
}

void function_defaults(struct function_options *o, enum key_format format)
{
	struct dtab_params *p = &o->params;
	const struct dtab_shape *s = &p->shape;
	int parts = !!s->chars + !!s->in_bits + !!s->out_bits + !!s->derived;
	bool only32 = dtab_row(p->scheme)->key_bits == 32 ||
		      (parts && s->chars * s->in_bits < 64);

	if (o->file) {
		function_file_match(o, format);
		return;
	}
	if (parts && parts != 4)
		cmd_usage_error(SHAPE_INCOMPLETE);
	if (format == KEYS_LINES && (only32 || p->key_bits == 32))
		cmd_usage_error("%s a function for 64-bit keys, such as word; %s",
				"--keys lines, and lists and types in --field, need",
				"for 32-bit hashes use --hash-bits 32");
	if (!p->key_bits && !only32 && (format == KEYS_LINES || format == KEYS_U64LE))
		p->key_bits = 64;
	if (!o->scheme_given)
		p->scheme = default_scheme(p);
}

int function_check(const struct dtab_params *params, struct dtab_info *info)
{
	const char *scheme = dtab_scheme_name(params->scheme), *why;
	struct dtab_params uncapped = *params;
	int err;

	progress_start(0, "planning the function");
	err = dtab_check(params, info, &why);
	uncapped.max_bytes = 0;
	if (err == -E2BIG && !dtab_check(&uncapped, info, NULL))
		return cmd_fail("cannot build %s: %s; raise --max-bytes to %" PRIu64
				", or see 'dtab plan'", scheme, why, (uint64_t)info->table_bytes);
	progress_stop();
	if (err == -EINVAL)
		cmd_usage_error("cannot build %s: %s", scheme, why);
	return err ? cmd_fail("cannot build %s: %s%s", scheme, why,
			      err == -E2BIG ? "; raise --max-bytes" : "") : 0;
}

bool function_recommended(const struct dtab_params *params, struct dtab_info *info)
{
	struct dtab_plan plan;
	const char *why;

	if (dtab_plan_recommended(params, &plan, &why))
		return false;
	*info = plan.info;
	return true;
}

int function_make_seeded(struct dtab_params *params)
{
	struct dtab_info info;
	int status;

	if (params->scheme == DTAB_FASTEST) {
		status = function_check(params, &info);
		if (status)
			return status;
		params->scheme = info.scheme;
	}
	params->flags |= DTAB_SEEDED;
	return 0;
}

int function_seeded(const struct function_options *o, struct dtab_params *params)
{
	*params = o->params;
	return function_make_seeded(params) ?:
	       o->params.flags & DTAB_SEEDED ? 0 : seed_draw(params->seed);
}

void function_tell_seed(const struct function_options *o, const struct dtab_params *params)
{
	if (params->scheme != o->params.scheme)
		cmd_note("using --scheme %s --seed %s", dtab_scheme_name(params->scheme),
			 seed_text(params->seed));
	else if (!(o->params.flags & DTAB_SEEDED))
		cmd_note("using --seed %s", seed_text(params->seed));
}

char *format_function(char buf[FUNCTION_TEXT_BYTES], const struct dtab_info *info, u64 max_bytes)
{
	struct dtab_params named = {
		.scheme = info->scheme, .flags = info->flags, .key_bits = info->key_bits,
		.hash_bits = info->hash_bits, .k = info->k,
	};
	struct dtab_info uncapped;
	char *end = buf;

	end += sprintf(end, "--scheme %s -k %u --key-bits %u", dtab_scheme_name(info->scheme),
		       info->k, info->key_bits);
	if (info->hash_bits != info->key_bits)
		end += sprintf(end, " --hash-bits %u", info->hash_bits);
	/* The cap is part of the name if it decides the shape. */
	if (max_bytes && (dtab_check(&named, &uncapped, NULL) ||
			  memcmp(&uncapped, info, sizeof(uncapped))))
		sprintf(end, " --max-bytes %" PRIu64, max_bytes);
	return buf;
}

void function_print(const struct dtab_info *info, u64 fingerprint)
{
	printf("%s, k %u, %s, %u-bit hashes, fingerprint %016" PRIx64 "\n",
	       dtab_scheme_name(info->scheme) ?: "a newer scheme", info->k,
	       info->key_bits == 64 ? "64-bit keys and byte strings" : "32-bit keys only",
	       info->hash_bits, fingerprint);
}

void function_progress(const struct dtab_info *info)
{
	progress_start(0, "building %s of tables for %s", size_text(info->table_bytes),
		       dtab_scheme_name(info->scheme));
}

int function_create(const struct dtab_params *params, struct dtab **fn)
{
	struct dtab_info info;
	const char *why;
	int err;

	*fn = NULL;
	err = function_check(params, &info);
	if (err)
		return err;
	function_progress(&info);
	err = dtab_create(params, fn, &why);
	progress_stop();
	if (err)
		return cmd_fail("cannot build %s (%s): %s", dtab_scheme_name(info.scheme),
				size_text(info.table_bytes), why);
	return 0;
}
