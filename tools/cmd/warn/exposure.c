// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Whoever can read a seed can choose keys that defeat its function. dtab only
 * warns, and changes no file's mode: another account may be meant to read it.
 * A file that only its group can read is taken to be shared on purpose.
 */
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "warn.h"

#define OTHERS_READ	0004
#define OTHERS_ENTER	0001

/* Whether some directory above the file keeps other users out. Without /proc, assume none does. */
static bool is_sheltered(int fd)
{
	char link[32], path[PATH_MAX], *slash;
	struct stat dir;

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	if (!realpath(link, path))
		return false;
	while ((slash = strrchr(path, '/')) && slash != path) {
		*slash = '\0';
		if (!stat(path, &dir) && !(dir.st_mode & OTHERS_ENTER))
			return true;
	}
	return false;
}

void warn_if_seed_exposed(int fd, const char *name)
{
	struct stat file;

	if (fstat(fd, &file) || !S_ISREG(file.st_mode) || !file.st_nlink)
		return;
	if (file.st_mode & OTHERS_READ && !is_sheltered(fd))
		cmd_warn("every user can read the seed in %s; run 'chmod 600' on that file", name);
}
