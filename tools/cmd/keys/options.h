/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The options that say where the keys are. */
#ifndef _DTAB_CMD_KEY_OPTIONS_H
#define _DTAB_CMD_KEY_OPTIONS_H

#include "../cmd.h"
#include "tools/lib/keys/types.h"

#define KEY_MAX_COLUMN	65536

enum key_format { KEYS_TEXT, KEYS_LINES, KEYS_U32LE, KEYS_U64LE };

/* The rules of --quotes. Unsaid means csv, with a warning if the file seems to need another. */
enum key_quotes { QUOTES_UNSAID, QUOTES_CSV, QUOTES_BACKSLASH, QUOTES_MYSQL, QUOTES_NONE };

/* The columns of --flow. */
enum { FLOW_SOURCE, FLOW_DEST, FLOW_SOURCE_PORT, FLOW_DEST_PORT, FLOW_PROTOCOL, FLOW_FIELDS };

/* A column by its @name, or if that is NULL by its number, counted from 1. */
struct key_field {
	const char *name;
	size_t name_len;
	u32 column;
	enum key_type type;
};

/**
 * struct key_options - starts zeroed
 * @format: %KEYS_LINES for every key that is a byte string, once finished
 * @fields: the columns of the key
 * @nr_fields: how many; 0 for the whole line
 * @named: some field has a name, so the file has a header
 * @packed: the fields are a list or have a type
 * @has_text: one of them is text, which accepts any value. Set by key_options_finish().
 * @like_flow: --field has given the five types of a flow. Set by key_options_finish().
 * @flow: they are those of a flow
 * @one_way: its two directions are two keys
 * @quotes: what double quotes and backslashes mean
 * @delimiter: the character between columns, or empty to find it out
 * @blanks: runs of blanks separate the columns instead
 * @skip: lines to drop, of each file
 * @bad_rows: the file for rows that give no key, or %NULL if they stop the run
 * @keep_rows: batches also hold the rows
 * @copying: the rows are the output, so none that may hold data is dropped
 */
struct key_options {
	enum key_format format;
	struct key_field fields[KEY_MAX_FIELDS];
	u32 nr_fields;
	bool named, packed, has_text, like_flow, flow, one_way;
	enum key_quotes quotes;
	char delimiter[5];
	bool blanks;
	u64 skip;
	const char *bad_rows;
	bool keep_rows, copying;
};

#define KEY_OPTIONS					\
	VALUE_OPTION("keys", OPT_KEYS),			\
	VALUE_OPTION("field", OPT_FIELD),		\
	SHORT_OPTION("f", OPT_FIELD),			\
	VALUE_OPTION("flow", OPT_FLOW),			\
	FLAG_OPTION("one-way", OPT_ONE_WAY),		\
	VALUE_OPTION("skip", OPT_SKIP),			\
	VALUE_OPTION("delimiter", OPT_DELIMITER),	\
	VALUE_OPTION("quotes", OPT_QUOTES),		\
	VALUE_OPTION("bad-rows", OPT_BAD_ROWS)

#define KEY_HELP									\
	"The keys, from files that may be packed by gzip or zstd:\n"			\
	"  --keys FORMAT    text: one a line, in decimal, 0x hex or dotted IPv4 (default)\n" \
	"                   lines: each line, of up to 1 MiB, is a byte string\n"	\
	"                   u32le, u64le: little-endian binary, never unpacked\n"	\
	"  --field LIST     COLUMN[:TYPE],...: columns by number, or by a header's names.\n" \
	"                   A list or a type makes a byte string; the types are text,\n"\
	"                   hex, ip, mac, uuid, u8, u16, u32, u64 and i64\n"		\
	"  --flow SRC,DST,SPORT,DPORT,PROTO\n"						\
	"                   the columns of a network flow; both directions are one key\n" \
	"  --one-way        with --flow: keep the two directions apart\n"		\
	"  --delimiter C    a character, tab, or blank for runs of blanks (default: comma,\n" \
	"                   semicolon or tab, as the file has it)\n"			\
	"  --quotes RULE    csv (default); none if a quote is an ordinary character;\n" \
	"                   backslash for Spark's CSV, or mysql for MySQL's dumps\n"	\
	"  --skip N         the first N lines of each file are not keys\n"		\
	"  --bad-rows FILE  put the rows that give no key there, instead of stopping\n"

/* Takes @opt, a result of next_option(), if it is one of the above. @value must last. */
bool key_option(struct key_options *o, int opt, const char *value);
/* Goes after the last option. */
void key_options_finish(struct key_options *o);

const char *key_quotes_name(enum key_quotes rule);

static inline bool has_quotes(enum key_quotes rule)
{
	return rule < QUOTES_MYSQL;
}

static inline bool has_escapes(enum key_quotes rule)
{
	return rule == QUOTES_BACKSLASH || rule == QUOTES_MYSQL;
}

static inline bool key_is_string(const struct key_options *o)
{
	return o->format == KEYS_LINES;
}

static inline bool key_is_whole_line(const struct key_options *o)
{
	return key_is_string(o) && !o->nr_fields;
}

/* The size of a binary key, or 0 for text. */
static inline size_t key_binary_size(enum key_format format)
{
	return format == KEYS_U32LE ? sizeof(u32) : format == KEYS_U64LE ? sizeof(u64) : 0;
}

#endif /* _DTAB_CMD_KEY_OPTIONS_H */
