/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the file of --bad-rows holds before the run. */
#ifndef _DTAB_CMD_LEFTOVERS_OLD_FILE_H
#define _DTAB_CMD_LEFTOVERS_OLD_FILE_H

#include "../keys/keys.h"

/**
 * struct old_file - what a reading found
 * @key_line: the first line that gives a key, or 0
 * @later_key: a row gives one that is not among those to be excused
 * @foreign: the file starts as an archive does, or as another format that is not read
 * @binary: it is not plain text
 * @unread: it could not be read to its end
 */
struct old_file {
	u64 key_line;
	bool later_key, foreign, binary, unread;
};

/* Reads all the rows of @fd as an input of @reader, until it has found a reason to keep them. */
struct old_file old_file_read(int fd, const struct key_reader *reader);

/*
 * The same, but as if they stood in the file that @reader is at, under its header
 * and with its separator. The first @excused rows do not count for @later_key.
 */
struct old_file old_file_read_in_place(int fd, const struct key_reader *reader, u64 excused);

#endif /* _DTAB_CMD_LEFTOVERS_OLD_FILE_H */
