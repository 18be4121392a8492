/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What every subcommand shares: exit statuses, messages and option values. */
#ifndef _DTAB_CMD_H
#define _DTAB_CMD_H

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <linux/kernel.h>

#include "tools/lib/fraction.h"

#define EXIT_USAGE	2

#define __printf(a, b)	__attribute__((__format__(__printf__, a, b)))
#define __noreturn	__attribute__((__noreturn__))

/* Each gets its own name as argv[0], and returns the exit status. main() closes stdout. */
int cmd_bench(int argc, char **argv);
int cmd_bound(int argc, char **argv);
int cmd_distinct(int argc, char **argv);
int cmd_hash(int argc, char **argv);
int cmd_merge(int argc, char **argv);
int cmd_new(int argc, char **argv);
int cmd_plan(int argc, char **argv);
int cmd_publish(int argc, char **argv);
int cmd_sample(int argc, char **argv);
int cmd_seed(int argc, char **argv);
int cmd_shard(int argc, char **argv);
int cmd_stats(int argc, char **argv);
int cmd_unpublish(int argc, char **argv);
int cmd_verify(int argc, char **argv);

/* report.c. A message is one line on standard error, and needs no newline. */
extern const char *cmd_name;

__printf(1, 2) void cmd_note(const char *fmt, ...);
/* Unlike the others, this leaves the line of progress running. */
__printf(1, 2) void cmd_warn(const char *fmt, ...);
/* Returns EXIT_FAILURE. */
__printf(1, 2) int cmd_fail(const char *fmt, ...);
__printf(1, 2) __noreturn void cmd_usage_error(const char *fmt, ...);

/* Returns 0 or an errno. */
int write_all(int fd, const void *out, size_t len);

/* Zeroed memory, or else a message and the end of the process. */
void *cmd_alloc(size_t count, size_t size);

/*
 * A user's text, fit to print: controls, backslashes, invisible characters and
 * bytes that are not UTF-8 are escaped, and what does not fit becomes "...".
 * The macros' results last until the end of the enclosing block.
 */
char *escape_into(char *buf, size_t size, const char *text, size_t len);
#define ESCAPED_BYTES		80
#define ESCAPED_NAME_BYTES	1024
#define escaped(text, len)	escape_into((char [ESCAPED_BYTES]) {}, ESCAPED_BYTES, text, len)
#define escaped_name(string) \
	escape_string((char [ESCAPED_NAME_BYTES]) {}, ESCAPED_NAME_BYTES, string)
char *escape_string(char *buf, size_t size, const char *string);

/* The length of the UTF-8 character at @text, which goes to @c; 0 if there is none. */
size_t utf8_decode(const char *text, size_t len, u32 *c);

/* A size such as "1.3 GiB". */
#define SIZE_TEXT_BYTES		16
#define size_text(bytes)	format_size((char [SIZE_TEXT_BYTES]) {}, bytes)
char *format_size(char buf[SIZE_TEXT_BYTES], u64 bytes);

/* options.c. All of these end the process with EXIT_USAGE on a bad value. */

/* Values of long options: the shared ones, then a subcommand's own from OPT_OWN. */
enum {
	OPT_SCHEME = 256, OPT_KEY_BITS, OPT_HASH_BITS, OPT_SEED, OPT_MAX_BYTES,
	OPT_CHARS, OPT_IN_BITS, OPT_OUT_BITS, OPT_DERIVED,
	OPT_SEED_FILE, OPT_KEYS, OPT_FIELD, OPT_SKIP, OPT_DELIMITER,
	OPT_FLOW, OPT_ONE_WAY, OPT_QUOTES, OPT_BAD_ROWS,
	OPT_FUNCTION, OPT_DEVICE, OPT_THREADS, OPT_RATE, OPT_BUCKETS, OPT_WEIGHTS,
	OPT_OWN
};

#define VALUE_OPTION(name, code)	{ name, required_argument, NULL, code }
#define FLAG_OPTION(name, code)		{ name, no_argument, NULL, code }
/* Shortened names that a release took, and that a newer option would make ambiguous. */
#define SHORT_OPTION(name, code)	VALUE_OPTION(name, code)
#define SHORT_FLAG(name, code)		FLAG_OPTION(name, code)
#define HELP_OPTION			FLAG_OPTION("help", 'h')

/*
 * getopt_long(), but an unknown option ends the process, and so do -h and
 * HELP_OPTION after printing @help. @letters lists other short options: "k:".
 */
int next_option(int argc, char **argv, const char *letters, const struct option *options,
		const char *help);
void no_operands(int argc, char **argv);

/* @name is for the message, such as "--threads". */
u64 option_number(const char *name, const char *text, u64 least, u64 most);
/* The same, but it may also be written as 1e6. */
u64 option_count(const char *name, const char *text, u64 least, u64 most);
/* A number of bytes, with K, M, G or T for powers of 1024. */
u64 option_size(const char *name, const char *text);
/* Above 0 and at most 1, written as 0.01, 1e-2, 1% or 1/100. It is in lowest terms. */
struct fraction option_fraction(const char *name, const char *text);
/* The same, but it may be above 1. */
struct fraction option_ratio(const char *name, const char *text);
/* 32 or 64. */
u32 option_width(const char *name, const char *text);

#endif /* _DTAB_CMD_H */
