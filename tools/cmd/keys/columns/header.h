/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A header that has been seen, and knowing it when it comes again. */
#ifndef _DTAB_CMD_KEYS_COLUMNS_HEADER_H
#define _DTAB_CMD_KEYS_COLUMNS_HEADER_H

#include "../notes.h"
#include "names.h"

/**
 * struct header - what is kept of it; starts zeroed
 * @text: the start of the header, or of the last skipped line that is not empty
 * @len: its length
 * @bytes: the bytes that a named header may have, however it is spelt
 * @labelled: it follows a word such as #Fields:, so every # line is a directive
 * @marked: it follows a lone #, and no row has yet shown whether that is a column
 */
struct header {
	char text[KEY_HEADER_BYTES + TEXT_PADDING];
	size_t len;
	bool bytes[256], labelled, marked;
};

static inline struct span header_text(const struct header *h)
{
	return (struct span){ h->text, h->text + h->len };
}

void header_remember(struct header *h, struct span line);
/* The same for the header that names the columns. */
void header_remember_names(struct header *h, struct span line);

/* The logs of IIS and Zeek put a word before the names. Returns whether @row lost one. */
bool header_drop_label(struct span *row);

/* Whether @row is the header again, as it is where files were joined. */
bool header_repeats(const struct header *h, struct span row);

/*
 * Whether @row is a named header in any spelling: %ROW_REPEAT if its columns are
 * those of @h, %ROW_FAULT if they have moved, and %ROW_KEY if it is no header.
 */
enum row_kind header_again(const struct header *h, const struct dialect *d, struct span row);

static inline bool header_may_end(const struct header *h, struct span row)
{
	return h->len && span_length(row) >= h->len && row.end[-1] == h->text[h->len - 1];
}

/* Warns if @row, which is taken as a row, ends in the header. @longer says it has more columns. */
void header_doubt_row(const struct header *h, struct span row, bool longer, u64 line,
		      struct notes *n);

#endif /* _DTAB_CMD_KEYS_COLUMNS_HEADER_H */
