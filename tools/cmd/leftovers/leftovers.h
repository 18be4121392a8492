/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a command does with the rows that give no key: it copies, counts or sets them aside. */
#ifndef _DTAB_CMD_LEFTOVERS_LEFTOVERS_H
#define _DTAB_CMD_LEFTOVERS_LEFTOVERS_H

#include "bad_rows.h"
#include "head.h"

/**
 * struct leftovers - those of a run
 * @listener: how the reader hands them over
 * @options: the user's
 * @head: with &key_options.copying, the lines that the output starts with
 * @count: how many there were of each &enum row_kind
 */
struct leftovers {
	struct key_listener listener;
	const struct key_options *options;
	struct head head;
	u64 count[ROW_OPEN];
};

/* These two return 0 or, after a message, an exit status. @seed_file may be %NULL. */
int leftovers_start(struct leftovers *l, const struct key_options *o, struct key_reader *reader,
		    const char *seed_file);
/* After the last key: says on standard error how many rows were left out, if any. */
int leftovers_finish(struct leftovers *l);
void leftovers_free(struct leftovers *l);

#endif /* _DTAB_CMD_LEFTOVERS_LEFTOVERS_H */
