/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The one writer of files, for the library, the command and Python. Each call
 * that can fail returns 0 or a negative errno, and may change errno.
 */
#ifndef _DTAB_LIB_FILE_WRITER_H
#define _DTAB_LIB_FILE_WRITER_H

#include <stdbool.h>
#include <sys/types.h>

/* Makes @path whole or not at all, with mode 0600. Nothing is ever replaced. */
int dtab_write_private(const char *path, const void *bytes, size_t len);

/* Finds out early whether dtab_write_sketch() would refuse @path. It changes no file. */
int dtab_may_write_sketch(const char *path, const char **why);

/*
 * dtab_file_save_sketch(). When a signal ends a wait for a pipe, @stop says
 * whether to give up with -EINTR. If it is %NULL, the wait goes on.
 */
int dtab_write_sketch(const char *path, const void *bytes, size_t len, mode_t mode,
		      bool (*stop)(void), const char **why);

/* Replaces the contents of the regular file @fd. If there is no room, they stay as they were. */
int dtab_overwrite(int fd, const void *bytes, size_t len);

/* renameat() that never replaces anything, on any file system. */
int dtab_rename_new(int from_folder, const char *from, int to_folder, const char *to);

#endif /* _DTAB_LIB_FILE_WRITER_H */
