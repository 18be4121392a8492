/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The last stage: from columns to a number or a byte string. */
#ifndef _DTAB_CMD_KEYS_KEY_KEY_H
#define _DTAB_CMD_KEYS_KEY_KEY_H

#include "../columns/pick.h"
#include "../notes.h"
#include "../options.h"

/* The longest key, with what it may take to find out that one is longer. */
#define KEY_MAX_STRING	(2 * KEY_MAX_LINE + 2 * KEY_TYPE_BYTES)

#define KEY_WIDER	"use --key-bits 64 with a scheme for 64-bit keys" EVERYWHERE

/**
 * struct key_maker - the state of the stage
 * @options: the user's
 * @key_bits: the width of a number
 * @notes: where its faults and warnings go
 * @values: room for one row, for its cells without their escaping backslashes
 * @string: where the next string goes, with room for %KEY_MAX_STRING bytes
 */
struct key_maker {
	const struct key_options *options;
	u32 key_bits;
	struct notes *notes;
	char *string, *values;
};

/* What counts of a @cell that is not text. */
static inline struct span key_value(const struct key_options *o, struct span cell)
{
	if (likely(cell.start < cell.end && is_digit(*cell.start) && is_plain(cell.end[-1])))
		return cell;
	return has_quotes(o->quotes) ? key_unwrap(cell) : text_trim(cell);
}

/* Returns %ROW_KEY or %ROW_BAD. @key gets the number, or the string's length. */
enum row_kind key_make(struct key_maker *m, const struct picked *p, const struct wanted *w,
		       u64 line, u64 *key);

/* What the stage before may ask of @m. */
struct judge key_judge(struct key_maker *m);

/*
 * flow.c: puts a &struct dtab_flow at @m->string. Returns the field that does not
 * fit, or NULL. With a @line of 0 it gives no warning.
 */
const struct key_field *flow_encode(const struct key_maker *m, const struct picked *p, u64 line);
/* For &key_options.like_flow: warns if the key at @m->string is not that of its packets. */
void doubt_five_fields(const struct key_maker *m, u64 line);

/* diagnose.c: why @text is no number, as "is ...; remedy"; NULL if it does not resemble one. */
const char *key_diagnose(struct span text);

/* unicode.c: warns of text that would look like other text, and is another key. */
void doubt_text(struct notes *n, struct span text, u64 line);

#endif /* _DTAB_CMD_KEYS_KEY_KEY_H */
