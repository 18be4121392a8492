/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The file of --bad-rows. */
#ifndef _DTAB_CMD_LEFTOVERS_BAD_ROWS_H
#define _DTAB_CMD_LEFTOVERS_BAD_ROWS_H

#include "../keys/keys.h"

/**
 * struct bad_rows - starts zeroed
 * @path: the file's name
 * @reader: the input
 * @file: where the rows go, or %NULL without the option
 * @unclaimed: the file, while it still has what it had. @file is then a temporary one.
 * @open: the last row that was written lacks its line end
 * @first: where the first row was, and why it is bad
 */
struct bad_rows {
	const char *path;
	const struct key_reader *reader;
	FILE *file, *unclaimed;
	bool open;
	char first[ESCAPED_NAME_BYTES + 32 + KEY_FAULT_BYTES];
};

/*
 * Opens or creates @o->bad_rows, unless it is an input of @reader, the output, or
 * @seed_file, which may be %NULL. Returns 0 or, after a message, an exit status.
 */
int bad_rows_open(struct bad_rows *b, const struct key_options *o, const struct key_reader *reader,
		  const char *seed_file);

/* These return false after setting the fault in @n. */
bool bad_rows_add(struct bad_rows *b, const struct other_row *row, struct notes *n);
bool bad_rows_flush(struct bad_rows *b, struct notes *n);
/* At the first key, or at the end if there is none: replaces what the file had. */
bool bad_rows_claim(struct bad_rows *b, bool has_keys, struct notes *n);

/* Returns 0 or, after a message, an exit status. */
int bad_rows_close(struct bad_rows *b);
/* Instead, after a failure. */
void bad_rows_drop(struct bad_rows *b);

#endif /* _DTAB_CMD_LEFTOVERS_BAD_ROWS_H */
