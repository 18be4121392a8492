/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The files that a command was given, opened in turn. */
#ifndef _DTAB_CMD_FILES_H
#define _DTAB_CMD_FILES_H

#include "../cmd.h"

/**
 * struct files - see above
 * @paths: their names; "-" is standard input
 * @count: how many
 * @opened: how many have been opened
 * @fd: the last of those, or -1 once it is closed
 * @name: its name, fit to print
 */
struct files {
	char *const *paths;
	size_t count, opened;
	int fd;
	char name[ESCAPED_NAME_BYTES];
};

/* No path at all means standard input. */
void files_init(struct files *f, char *const *paths, size_t count);
/* Returns 0 or an errno. */
int files_open_next(struct files *f);
void files_close(struct files *f);

static inline bool files_at_last(const struct files *f)
{
	return f->opened == f->count;
}

/* The size of all, or 0 if that is not known. */
u64 files_bytes(const struct files *f);
/* Whether @fd is a file or a named pipe that is among them. */
bool files_have(const struct files *f, int fd);

#endif /* _DTAB_CMD_FILES_H */
