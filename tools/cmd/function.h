/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The options that choose a hash function. */
#ifndef _DTAB_CMD_FUNCTION_H
#define _DTAB_CMD_FUNCTION_H

#include <dtab/dtab.h>
#include <dtab/file.h>

#include "cmd.h"
#include "keys/keys.h"

/* Starts zeroed. */
struct function_options {
	struct dtab_params params;
	bool scheme_given;
	int seed_option;	/* which of the two gave the seed */
	const char *seed_file;	/* that of --seed-file, or else that of --function */
	bool given;		/* any option but --key-bits */

	/* With --function, @params is the file's, and the other options are kept beside it. */
	const char *file;
	struct dtab_params beside;
	bool scheme_beside;
};

#define FUNCTION_LETTERS	"k:"
#define SHAPE_INCOMPLETE	"a shape needs all of --chars, --in-bits, --out-bits and --derived"

#define SHAPE_OPTIONS					\
	VALUE_OPTION("chars", OPT_CHARS),		\
	VALUE_OPTION("in-bits", OPT_IN_BITS),		\
	VALUE_OPTION("out-bits", OPT_OUT_BITS),		\
	VALUE_OPTION("derived", OPT_DERIVED)

#define FUNCTION_OPTIONS				\
	VALUE_OPTION("function", OPT_FUNCTION),		\
	VALUE_OPTION("scheme", OPT_SCHEME),		\
	VALUE_OPTION("key-bits", OPT_KEY_BITS),		\
	VALUE_OPTION("hash-bits", OPT_HASH_BITS),	\
	VALUE_OPTION("seed", OPT_SEED),			\
	VALUE_OPTION("seed-file", OPT_SEED_FILE),	\
	SHORT_OPTION("see", OPT_SEED),			\
	SHORT_OPTION("se", OPT_SEED),			\
	VALUE_OPTION("max-bytes", OPT_MAX_BYTES),	\
	SHAPE_OPTIONS

#define FUNCTION_HELP									\
	"The function:\n"								\
	"  --function FILE  a file from 'dtab new', in place of all the options below\n"\
	"  --scheme NAME    compact32 or grid for 32-bit keys; word or clmul for 64-bit\n"\
	"                   keys and strings. Also double32, double64, triple64, double,\n"\
	"                   recursive, simple, poly, auto and fastest. Default: double32;\n"\
	"                   poly for 64-bit keys and lines; auto above k = 100\n"	\
	"  -k K             the least independence wanted, up to 65536. Default: 100,\n"	\
	"                   but 3 for simple, and 7 for recursive with 32-bit keys\n"	\
	"  --key-bits N     32 or 64\n"							\
	"  --hash-bits N    32 or 64 (default: as wide as a key)\n"			\
	"  --seed SEED      64 hex digits, or a decimal number below 2^64\n"		\
	"  --seed-file FILE the same from a file, to keep it out of the process list\n"	\
	"  --max-bytes N    cap on the tables, such as 32M\n"				\
	"  --chars C --in-bits B --out-bits B --derived D\n"				\
	"                   the shape of the scheme double (default: planned from k)\n"

/* Takes @opt, a result of next_option(), if it is one of the above. */
bool function_option(struct function_options *o, int opt, const char *value);

/*
 * After the last option: fills in the defaults, which depend on the format of the
 * keys. With a function file, it ends the process if an option contradicts that.
 */
void function_defaults(struct function_options *o, enum key_format format);

/*
 * dtab_check() and dtab_create() with progress, and with a message on failure.
 * They return 0 or an exit status.
 */
int function_check(const struct dtab_params *params, struct dtab_info *info);
int function_create(const struct dtab_params *params, struct dtab **fn);

/* dtab_check() of a request for fastest, by the frozen rule, whose choice suits every context. */
bool function_recommended(const struct dtab_params *params, struct dtab_info *info);

/* Adds DTAB_SEEDED. For fastest, which takes no seed, puts its choice. Returns an exit status. */
int function_make_seeded(struct dtab_params *params);

/* The request of @o with a seed, which is drawn if it has none. Returns an exit status. */
int function_seeded(const struct function_options *o, struct dtab_params *params);
/* Once that function exists: names what was drawn or chosen, so that the run can be repeated. */
void function_tell_seed(const struct function_options *o, const struct dtab_params *params);

/* The options that ask for @info by name, if it was planned under a cap of @max_bytes or none. */
#define FUNCTION_TEXT_BYTES	160
#define function_text(info, max_bytes) \
	format_function((char [FUNCTION_TEXT_BYTES]) {}, info, max_bytes)
char *format_function(char buf[FUNCTION_TEXT_BYTES], const struct dtab_info *info, u64 max_bytes);

/* Shows that @info is being built, until progress_stop(). */
void function_progress(const struct dtab_info *info);

/* Ends a line of output with what a slot or a file holds. */
void function_print(const struct dtab_info *info, u64 fingerprint);

/* function_file.c. The first two serve function_option() and function_defaults(). */
void function_file_option(struct function_options *o, const char *path);
void function_file_match(const struct function_options *o, enum key_format format);
/* No output may replace such a file, whether or not this run uses it. */
bool is_function_file(const char *path);

/* seed.c */
void option_seed(const char *text, u8 seed[DTAB_SEED_BYTES]);
void option_seed_file(const char *path, u8 seed[DTAB_SEED_BYTES]);
/* Returns 0 or, after a message, an exit status. */
int seed_draw(u8 seed[DTAB_SEED_BYTES]);
#define seed_text(seed)		dtab_seed_format(seed, (char [DTAB_SEED_TEXT_BYTES]) {})

#endif /* _DTAB_CMD_FUNCTION_H */
