/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The skipped lines and header that sample and shard copy to their output. */
#ifndef _DTAB_CMD_LEFTOVERS_HEAD_H
#define _DTAB_CMD_LEFTOVERS_HEAD_H

#include "../keys/columns/names.h"
#include "../keys/keys.h"

/**
 * struct head - those of the first file that has any; starts zeroed
 * @text: the lines, for the caller to free
 * @len: their length
 * @held: how much of that, at the end, is from a %ROW_HELD
 * @final: whether they are complete. They are once there has been a batch, or the end.
 * @header: the start of the header, or of the last skipped line that is not empty
 * @header_len: its length
 */
struct head {
	char *text;
	size_t len, held;
	bool final;
	char header[KEY_HEADER_BYTES];
	size_t header_len;
};

/* Those that return false have set the fault in @n. */
bool head_keep(struct head *h, const struct other_row *row, struct notes *n);
void head_drop_held(struct head *h);
/* Once a file's head is over. The rows of all files go under one header, so it must be that. */
bool head_settle(struct head *h, struct span header, bool named, struct notes *n);

#endif /* _DTAB_CMD_LEFTOVERS_HEAD_H */
