/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The stages that read one text file, joined together. Each has a folder and a
 * state of its own, and knows only those before it:
 *
 *   bytes     opens, unpacks, and decodes to UTF-8
 *   rows      line ends and quotes, by a dialect
 *   columns   the header, and the columns that were asked for
 *   key       types and flows, to a number or a byte string
 *
 * guess.c chooses the dialect. docs/keys.md has the rules, stage by stage.
 */
#ifndef _DTAB_CMD_KEYS_PIPELINE_H
#define _DTAB_CMD_KEYS_PIPELINE_H

#include "columns/columns.h"
#include "json.h"
#include "key/key.h"

struct pipeline {
	struct notes notes;
	struct bytes bytes;
	struct rows rows;
	struct columns columns;
	struct key_maker key;
	enum json json;
};

void pipeline_init(struct pipeline *p, const struct key_options *o, u32 key_bits);
void pipeline_free(struct pipeline *p);
/* Turns to the file @fd, which messages call @name. */
void pipeline_start(struct pipeline *p, int fd, const char *name);

/*
 * Takes @row, which is from rows_next(), through the later stages. Its key goes
 * to @key; a string goes to @string, which has room for %KEY_MAX_STRING bytes,
 * and its length to @key. After %ROW_OPEN, rows_next() gives the row again.
 */
enum row_kind pipeline_take(struct pipeline *p, const struct row *row, u64 *key, char *string);

static inline bool pipeline_has_json(const struct pipeline *p)
{
	return p->json > JSON_NONE;
}

/* Gives the warnings that need the whole file. */
void pipeline_end(struct pipeline *p);

#endif /* _DTAB_CMD_KEYS_PIPELINE_H */
