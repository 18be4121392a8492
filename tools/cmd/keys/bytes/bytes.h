/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The first stage: a file as UTF-8, whatever its byte-order mark says. */
#ifndef _DTAB_CMD_KEYS_BYTES_BYTES_H
#define _DTAB_CMD_KEYS_BYTES_BYTES_H

#include <linux/sizes.h>

#include "../notes.h"
#include "input.h"

#define BYTES_RAW	(4 * SZ_64K)
/* The most text that one read gives. Two bytes of UTF-16 are at most three of UTF-8. */
#define BYTES_MOST	(BYTES_RAW / 2 * 3)

enum encoding { ENCODING_UNKNOWN, ENCODING_BYTES, ENCODING_UTF16LE, ENCODING_UTF16BE };

/**
 * struct bytes - the state of the stage
 * @input: the file
 * @encoding: what its first bytes say
 * @utf8_bom: they are the byte-order mark of UTF-8
 * @raw: input that is not yet decoded
 * @raw_len: its length
 * @last_units: the last four bytes of UTF-16 that were decoded
 * @eof: the text is complete
 * @fault: why the text stops here, if it does so early
 */
struct bytes {
	struct input input;
	enum encoding encoding;
	bool utf8_bom;
	u8 *raw;
	size_t raw_len;
	u32 last_units;
	bool eof;
	const char *fault;
};

void bytes_init(struct bytes *b);
void bytes_free(struct bytes *b);
/* Turns to the file @fd, which stays the caller's to close. */
void bytes_start(struct bytes *b, int fd);

/* Reads once, and puts up to %BYTES_MOST of text at @out. Returns its end. It may block. */
char *bytes_read(struct bytes *b, char *out);

/* Whether no more text will come, for whatever reason. */
static inline bool bytes_ended(const struct bytes *b)
{
	return b->eof || b->fault || b->input.error;
}

/* At the end of a file of @lines lines. */
void bytes_doubt_end(const struct bytes *b, struct notes *n, u64 lines);

#endif /* _DTAB_CMD_KEYS_BYTES_BYTES_H */
