/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The first stage: a file as UTF-8, however its first bytes say it is packed and encoded. */
#ifndef _DTAB_CMD_KEYS_BYTES_BYTES_H
#define _DTAB_CMD_KEYS_BYTES_BYTES_H

#include <linux/sizes.h>

#include "../notes.h"
#include "unpack.h"

#define BYTES_RAW	UNPACK_BYTES
/* The most text that one read gives. Two bytes of UTF-16 are at most three of UTF-8. */
#define BYTES_MOST	(BYTES_RAW / 2 * 3)
/* This much of the start of the text is kept, to try other options on after a fault. */
#define BYTES_SAMPLE	SZ_64K

enum encoding { ENCODING_UNKNOWN, ENCODING_BYTES, ENCODING_UTF16LE, ENCODING_UTF16BE };

/**
 * struct bytes - the state of the stage
 * @input: the file, or the pipe from @unpacker
 * @unpacker: %NULL unless the file is packed
 * @encoding: what its first bytes say
 * @utf8_bom: they are the byte-order mark of UTF-8
 * @raw: input that is not yet decoded
 * @raw_len: its length
 * @last_units: the last four bytes of UTF-16 that were decoded
 * @given: text that stands in for a file
 * @sample: the start of the text
 * @text_bytes: the length of the text so far
 * @eof: the text is complete
 * @fault: why the text stops here, if it does so early
 */
struct bytes {
	struct input input;
	struct unpacker *unpacker;
	enum encoding encoding;
	bool utf8_bom;
	u8 *raw;
	size_t raw_len;
	u32 last_units;
	struct span given;
	char *sample;
	u64 text_bytes;
	bool eof;
	const char *fault;
};

void bytes_init(struct bytes *b);
void bytes_free(struct bytes *b);
/* Turns to the file @fd, which stays the caller's to close. */
void bytes_start(struct bytes *b, int fd);
/* Turns to @text instead, which is decoded already and at most %BYTES_MOST long. */
void bytes_start_text(struct bytes *b, struct span text);

/* Reads once, and puts up to %BYTES_MOST of text at @out. Returns its end. It may block. */
char *bytes_read(struct bytes *b, char *out);

/* Whether no more text will come, for whatever reason. */
static inline bool bytes_ended(const struct bytes *b)
{
	return b->eof || b->fault || b->input.error;
}

/* How many bytes of the file have been read. */
static inline u64 bytes_progress(const struct bytes *b)
{
	return b->unpacker ? unpack_progress(b->unpacker) : b->input.bytes_read;
}

/*
 * After a fault: reads on, for a moment, and returns the whole lines at the start
 * of the text. What it reads is lost to the next stage.
 */
struct span bytes_sample(struct bytes *b);
/* After a fault: reads on to the end of a packed file, if time allows. Returns its damage. */
const char *bytes_find_damage(struct bytes *b);

static inline bool bytes_sample_is_all(const struct bytes *b)
{
	return b->eof && !b->fault && b->text_bytes <= BYTES_SAMPLE;
}

/* At the end of a file of @lines lines. */
void bytes_doubt_end(const struct bytes *b, struct notes *n, u64 lines);

#endif /* _DTAB_CMD_KEYS_BYTES_BYTES_H */
