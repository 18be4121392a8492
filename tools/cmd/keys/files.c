// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The files that a command was given. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "files.h"

static bool is_stdin(const char *path)
{
	return !strcmp(path, "-");
}

void files_init(struct files *f, char *const *paths, size_t count)
{
	static char *const just_stdin[] = { "-" };

	*f = (struct files){ count ? paths : just_stdin, count ?: 1, .fd = -1 };
}

int files_open_next(struct files *f)
{
	const char *path = f->paths[f->opened++];

	escape_string(f->name, sizeof(f->name), is_stdin(path) ? "(standard input)" : path);
	f->fd = is_stdin(path) ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	return f->fd < 0 ? errno : 0;
}

void files_close(struct files *f)
{
	if (f->fd >= 0 && !is_stdin(f->paths[f->opened - 1]))
		close(f->fd);
	f->fd = -1;
}

static bool stat_input(const char *path, struct stat *st)
{
	return !(is_stdin(path) ? fstat(STDIN_FILENO, st) : stat(path, st));
}

u64 files_bytes(const struct files *f)
{
	struct stat st;
	u64 total = 0;
	size_t i;

	for (i = 0; i < f->count; i++) {
		if (!stat_input(f->paths[i], &st) || !S_ISREG(st.st_mode))
			return 0;
		total += st.st_size;
	}
	return total;
}

bool files_have(const struct files *f, int fd)
{
	struct stat file, st;
	size_t i;

	/* A terminal or a socket is rightly both read and written. */
	if (fstat(fd, &file) || S_ISCHR(file.st_mode) || S_ISSOCK(file.st_mode))
		return false;
	for (i = 0; i < f->count; i++) {
		if (stat_input(f->paths[i], &st) && st.st_dev == file.st_dev &&
		    st.st_ino == file.st_ino)
			return true;
	}
	return false;
}
