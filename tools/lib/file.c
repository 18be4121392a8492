// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The text of function files; docs/formats.md defines it.
 *
 * Each line is a name and a value. The last is a check value over all the others,
 * and the reader tests it before it believes any of them. The reader then plans the
 * function, and requires the very values that the writer would give for that plan.
 * So a file cannot leave anything to a default, or to a choice that may change.
 */
#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <dtab/dtab.h>

#include "core/registry.h"
#include "file.h"
#include "host.h"
#include "recommend.h"

#define FORMAT		2
#define CHECK_BYTES	8
#define SKETCH_MAGIC	"\211dtabs"

enum line {
	LINE_FORMAT, LINE_SCHEME, LINE_K, LINE_KEY_BITS, LINE_HASH_BITS,
	LINE_CHARS, LINE_IN_BITS, LINE_OUT_BITS, LINE_DERIVED,
	LINE_SEED, LINE_FINGERPRINT, LINE_CHECK, LINES
};

#define MISSING(name)	"the file is damaged or cut short: it has no line '" name "'"
#define TWICE(name)	"the file is damaged: it has the line '" name "' twice"

static const struct {
	const char *name, *missing, *repeated;
} lines[LINES] = {
	[LINE_FORMAT]		= { "dtab-function", MISSING("dtab-function"),
				    "it holds more than one function file" },
	[LINE_SCHEME]		= { "scheme", MISSING("scheme"), TWICE("scheme") },
	[LINE_K]		= { "k", MISSING("k"), TWICE("k") },
	[LINE_KEY_BITS]		= { "key-bits", MISSING("key-bits"), TWICE("key-bits") },
	[LINE_HASH_BITS]	= { "hash-bits", MISSING("hash-bits"), TWICE("hash-bits") },
	[LINE_CHARS]		= { "chars", MISSING("chars"), TWICE("chars") },
	[LINE_IN_BITS]		= { "in-bits", MISSING("in-bits"), TWICE("in-bits") },
	[LINE_OUT_BITS]		= { "out-bits", MISSING("out-bits"), TWICE("out-bits") },
	[LINE_DERIVED]		= { "derived", MISSING("derived"), TWICE("derived") },
	[LINE_SEED]		= { "seed", MISSING("seed"), TWICE("seed") },
	[LINE_FINGERPRINT]	= { "fingerprint", MISSING("fingerprint"), TWICE("fingerprint") },
	[LINE_CHECK]		= { "check", MISSING("check"), TWICE("check") },
};

/* The value of each line, padded with zeros. It is empty if the file has no such line. */
struct values {
	char of[LINES][DTAB_SEED_TEXT_BYTES];
};

/* The other schemes have one shape each, or none. */
static bool has_shape(int scheme)
{
	return scheme == DTAB_DOUBLE || scheme == DTAB_GRID;
}

static bool is_shape(enum line line)
{
	return line >= LINE_CHARS && line <= LINE_DERIVED;
}

int dtab_file_plan(const struct dtab_params *params, struct dtab_plan *plan, const char **why)
{
	struct dtab_params request = *params;
	int err;

	memzero_explicit(request.seed, sizeof(request.seed));
	if (request.scheme == DTAB_FASTEST) {
		request.flags &= ~DTAB_SEEDED;
		err = dtab_plan_recommended(&request, plan, why);
		if (err)
			return err;
		request.scheme = plan->info.scheme;
		request.flags = params->flags;
	}
	return dtab_plan(&request, plan, why);
}

u64 dtab_file_fingerprint(const struct dtab_plan *plan, const u8 seed[DTAB_SEED_BYTES])
{
	u8 name[sizeof(u64)];

	/* Only a stream without a key can fail. */
	dtab_fill(name, sizeof(name), seed, U32_MAX, U32_MAX, plan->tag);
	return get_unaligned_le64(name);
}

static void compute_check(const struct values *v, char check[DTAB_SEED_TEXT_BYTES])
{
	u8 digest[crypto_hash_sha256_BYTES];
	crypto_hash_sha256_state state;
	char text[2 * sizeof(v->of[0])];
	enum line line;

	crypto_hash_sha256_init(&state);
	for (line = 0; line < LINE_CHECK; line++) {
		if (*v->of[line])
			crypto_hash_sha256_update(&state, (u8 *)text,
						  snprintf(text, sizeof(text), "%s %s\n",
							   lines[line].name, v->of[line]));
	}
	crypto_hash_sha256_final(&state, digest);
	sodium_bin2hex(check, DTAB_SEED_TEXT_BYTES, digest, CHECK_BYTES);
	memzero_explicit(text, sizeof(text));
}

static void describe(const struct dtab_plan *plan, const u8 *seed, struct values *v)
{
	const struct dtab_info *info = &plan->info;
	const u32 numbers[LINES] = {
		[LINE_FORMAT] = FORMAT, [LINE_K] = info->k,
		[LINE_KEY_BITS] = info->key_bits, [LINE_HASH_BITS] = info->hash_bits,
		[LINE_CHARS] = info->shape.chars, [LINE_IN_BITS] = info->shape.in_bits,
		[LINE_OUT_BITS] = info->shape.out_bits, [LINE_DERIVED] = info->shape.derived,
	};
	enum line line;

	memset(v, 0, sizeof(*v));
	for (line = 0; line < LINES; line++) {
		if (numbers[line] && (!is_shape(line) || has_shape(info->scheme)))
			sprintf(v->of[line], "%u", numbers[line]);
	}
	strcpy(v->of[LINE_SCHEME], dtab_scheme_name(info->scheme));
	dtab_seed_format(seed, v->of[LINE_SEED]);
	sprintf(v->of[LINE_FINGERPRINT], "%016" PRIx64, dtab_file_fingerprint(plan, seed));
	compute_check(v, v->of[LINE_CHECK]);
}

static int print(const struct values *v, char *text, size_t size, const char **why)
{
	enum line line;
	size_t len = 0;

	for (line = 0; line < LINES; line++)
		len += *v->of[line] ? strlen(lines[line].name) + strlen(v->of[line]) + 2 : 0;
	if (len >= size)
		return dtab_refuse(why, -ENOSPC, "the buffer is too small for the text");
	for (line = 0; line < LINES; line++) {
		if (*v->of[line])
			text += sprintf(text, "%s %s\n", lines[line].name, v->of[line]);
	}
	return 0;
}

int dtab_file_format(const struct dtab_params *params, char *text, size_t size, const char **why)
{
	const char *reason = "a function file needs a seed, and DTAB_SEEDED";
	struct host_state host = host_save();
	struct dtab_plan plan;
	struct values v;
	int err;

	err = params->flags & DTAB_SEEDED ? dtab_file_plan(params, &plan, &reason) : -EINVAL;
	if (!err) {
		describe(&plan, params->seed, &v);
		err = print(&v, text, size, &reason);
		memzero_explicit(&v, sizeof(v));
	}
	host_restore(host);
	return dtab_file_result(err, reason, why);
}

/* Cuts the next word off @rest. After the last it is empty. */
static const char *next_word(char **rest)
{
	char *word = *rest + strspn(*rest, " ");

	*rest = word + strcspn(word, " ");
	if (**rest)
		*(*rest)++ = '\0';
	return word;
}

/* U32_MAX, which no line may have, if @word is no number, is too long or starts with 0. */
static u32 number(const char *word)
{
	const size_t digits = strspn(word, "0123456789");

	return word[digits] || digits > 9 || *word == '0' ? U32_MAX : strtoul(word, NULL, 10);
}

/* Why a text that starts with @word, and goes on with @rest, is no function file. */
static const char *other_kind(const char *word, const char *rest)
{
	u8 seed[DTAB_SEED_BYTES];
	bool is_seed = !rest[strspn(rest, " ")] && !dtab_seed_parse(word, seed);

	memzero_explicit(seed, sizeof(seed));
	if (!*word)
		return "the file is empty";
	if (is_seed)
		return "it is a bare seed, not a function file";
	if (strstr(rest, lines[LINE_FORMAT].name))
		return "there is other text before the line 'dtab-function'; remove it";
	return "it is not a function file, which starts with 'dtab-function'";
}

static int read_first_line(char **rest, struct values *v, const char **why)
{
	const char *word = next_word(rest);
	u32 format;

	if (strcmp(word, lines[LINE_FORMAT].name))
		return dtab_refuse(why, -EBADMSG, other_kind(word, *rest));
	format = number(next_word(rest));
	if (format > FORMAT && format != U32_MAX)
		return dtab_refuse(why, -EOPNOTSUPP,
				   "the file has a later format, and needs a newer dtab");
	if (format != FORMAT)
		return dtab_refuse(why, -EBADMSG, "the file is damaged: it has no known format");
	sprintf(v->of[LINE_FORMAT], "%u", format);
	return 0;
}

/* This and the next return what is wrong, or NULL. */
static const char *read_other_lines(char *rest, struct values *v)
{
	const char *name, *value;
	enum line line;

	while (*(name = next_word(&rest))) {
		for (line = 0; line < LINES && strcmp(name, lines[line].name); line++)
			;
		if (line == LINES && *v->of[LINE_CHECK])
			return "there is other text after the line 'check'; remove it";
		if (line == LINES)
			return "the file is damaged or cut short: it has an unknown line";
		if (*v->of[line])
			return lines[line].repeated;
		value = next_word(&rest);
		if (strstr(value, lines[LINE_FORMAT].name))
			return lines[LINE_FORMAT].repeated;
		if (strlen(value) >= sizeof(v->of[line]))
			return "the file is damaged: a value is too long";
		strcpy(v->of[line], value);
	}
	return NULL;
}

static const char *damage(const struct values *v)
{
	const bool shaped = has_shape(dtab_scheme_by_name(v->of[LINE_SCHEME]));
	char check[DTAB_SEED_TEXT_BYTES];
	enum line line;

	for (line = 0; line < LINES; line++) {
		if (!*v->of[line] && (shaped || !is_shape(line)))
			return lines[line].missing;
	}
	compute_check(v, check);
	if (strcmp(check, v->of[LINE_CHECK]))
		return "the file is damaged or was edited: its check value does not match";
	return NULL;
}

/*
 * A request for grid cannot give a shape, but its cap picks one. Each lower cap
 * gives more characters, so this goes down until it has @chars or nothing fits.
 */
static int find_cap(struct dtab_params *p, u32 chars, struct dtab_plan *plan, const char **why)
{
	int err;

	for (p->max_bytes = U64_MAX; ; p->max_bytes = plan->info.table_bytes - 1) {
		err = dtab_plan(p, plan, why);
		if (err)
			return err;
		if (plan->info.shape.chars == chars)
			break;
	}
	p->max_bytes = plan->info.table_bytes;
	return 0;
}

static int plan_values(const struct values *v, struct dtab_params *p, struct dtab_plan *plan)
{
	const struct dtab_shape shape = {
		number(v->of[LINE_CHARS]), number(v->of[LINE_IN_BITS]),
		number(v->of[LINE_OUT_BITS]), number(v->of[LINE_DERIVED]),
	};
	const char *why;
	int err;

	p->flags = DTAB_SEEDED;
	p->k = number(v->of[LINE_K]);
	p->key_bits = number(v->of[LINE_KEY_BITS]);
	p->hash_bits = number(v->of[LINE_HASH_BITS]);
	if (p->scheme == DTAB_DOUBLE)
		p->shape = shape;
	/* To choose a scheme takes long, and the file would be refused all the same. */
	if (!dtab_row(p->scheme)->family)
		return -EINVAL;
	err = dtab_seed_parse(v->of[LINE_SEED], p->seed) ?: dtab_plan(p, plan, &why);
	if (!err && p->scheme == DTAB_GRID && plan->info.shape.chars != shape.chars)
		err = find_cap(p, shape.chars, plan, &why);
	return err;
}

/* The state of the reader is in one block, which spares the stack and is wiped at once. */
struct reading {
	struct values found, expected;
	struct dtab_params params;
	struct dtab_plan plan;
	char words[];
};

static int parse(struct reading *r, const void *text, size_t len, const char **why)
{
	char *rest = r->words;
	int err, scheme;

	if (len >= strlen(SKETCH_MAGIC) && !memcmp(text, SKETCH_MAGIC, strlen(SKETCH_MAGIC)))
		return dtab_refuse(why, -EBADMSG, "it is a saved sketch, not a function file");
	/* The first line says more than the size does, as a later format may be longer. */
	dtab_file_words(text, min_t(size_t, len, DTAB_FILE_MAX_BYTES), r->words);
	err = read_first_line(&rest, &r->found, why);
	if (len > DTAB_FILE_MAX_BYTES && err != -EOPNOTSUPP)
		return dtab_refuse(why, -EFBIG, "it is over 16 KiB, too long for a function file");
	if (err)
		return err;
	*why = read_other_lines(rest, &r->found) ?: damage(&r->found);
	if (*why)
		return -EBADMSG;

	scheme = dtab_scheme_by_name(r->found.of[LINE_SCHEME]);
	if (scheme < 0)
		return dtab_refuse(why, -EOPNOTSUPP,
				   "the file has an unknown scheme, and needs a newer dtab");
	r->params.scheme = scheme;
	if (plan_values(&r->found, &r->params, &r->plan))
		return dtab_refuse(why, -EBADMSG, "the file names no function that dtab can make");
	describe(&r->plan, r->params.seed, &r->expected);
	if (memcmp(&r->found, &r->expected, sizeof(r->found)))
		return dtab_refuse(why, -EBADMSG, "the lines of the file contradict each other");
	return 0;
}

int dtab_file_parse(const void *text, size_t len, struct dtab_params *params, const char **why)
{
	const size_t size = sizeof(struct reading) + min_t(size_t, len, DTAB_FILE_MAX_BYTES) + 1;
	const char *reason = "there is not enough memory to read the file";
	struct host_state host = host_save();
	struct reading *r = calloc(1, size);
	int err = r ? parse(r, text, len, &reason) : -ENOMEM;

	if (!err)
		*params = r->params;
	if (r)
		memzero_explicit(r, size);
	free(r);
	host_restore(host);
	return dtab_file_result(err, reason, why);
}
