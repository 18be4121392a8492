/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The file of --bad-rows. A process has at most one. */
#ifndef _DTAB_CMD_LEFTOVERS_BAD_ROWS_H
#define _DTAB_CMD_LEFTOVERS_BAD_ROWS_H

#include "../keys/keys.h"

/*
 * Opens or creates @o->bad_rows, unless it is an input of @reader, the output, or
 * @seed_file, which may be %NULL. Returns 0 or, after a message, an exit status.
 * Without this call, the others do nothing.
 */
int bad_rows_open(const struct key_options *o, const struct key_reader *reader,
		  const char *seed_file);

/* These return false after setting the fault in @n. */
bool bad_rows_add(const struct other_row *row, struct notes *n);
bool bad_rows_flush(struct notes *n);
/* Goes before the first key of each input. */
bool bad_rows_before_keys(struct notes *n);

/*
 * After the last row, and before any result: fails if the rows could not be written,
 * or if the old file must be kept. Returns 0 or, after a message, an exit status.
 */
int bad_rows_settle(void);

/*
 * The last step of the process, whose exit status so far is @status. Only if that
 * is 0 is an old file replaced. Says where the rows are, and returns the new status.
 */
int bad_rows_finish(int status);

#endif /* _DTAB_CMD_LEFTOVERS_BAD_ROWS_H */
