// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Where a path leads. realpath() cannot tell: it reads /dev/fd/3 as the name that
 * the file once had, and that may now be another file's, or nobody's.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "place.h"

/* As many as Linux follows. */
#define MAX_LINKS	40

/* Moves @p along @path, which starts from its folder, and is spoilt. */
static int step(struct place *p, char *path)
{
	char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
	int folder;

	if (!*name)
		return -ENOENT;
	if (strlen(name) >= sizeof(p->name))
		return -ENAMETOOLONG;
	strcpy(p->name, name);
	strcpy(name, ".");
	folder = openat(p->folder, path, O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (folder < 0)
		return -errno;
	if (p->folder >= 0)
		close(p->folder);
	p->folder = folder;
	return 0;
}

/* The link may be another process's, whose numbers mean other files. */
static int own_descriptor(const struct place *p)
{
	struct stat linked, ours;
	char *end;
	const int fd = strtol(p->name, &end, 10);

	if (*end || fstatat(p->folder, p->name, &linked, 0) || fstat(fd, &ours))
		return -1;
	return linked.st_dev == ours.st_dev && linked.st_ino == ours.st_ino ? fd : -1;
}

/* @text has room for PATH_MAX bytes. */
static int follow(struct place *p, char *text)
{
	struct statfs fs;
	int links, err;
	ssize_t len;

	for (links = 0; links <= MAX_LINKS; links++) {
		len = readlinkat(p->folder, p->name, text, PATH_MAX - 1);
		if (len < 0 && (errno == EINVAL || errno == ENOENT))
			return 0;
		err = len < 0 ? -errno : 0;
		if (!fstatfs(p->folder, &fs) && fs.f_type == PROC_SUPER_MAGIC) {
			p->is_open_file = true;
			p->descriptor = own_descriptor(p);
			return 0;
		}
		if (err)
			return err;
		text[len] = 0;
		err = step(p, text);
		if (err)
			return err;
	}
	return -ELOOP;
}

int dtab_place_find(struct place *p, const char *path, bool follow_links)
{
	char *text;
	int err;

	*p = (struct place){ .folder = AT_FDCWD, .descriptor = -1 };
	if (strlen(path) >= PATH_MAX)
		return -ENAMETOOLONG;
	text = malloc(PATH_MAX);
	if (!text)
		return -ENOMEM;
	err = step(p, strcpy(text, path));
	if (!err && follow_links)
		err = follow(p, text);
	if (err && p->folder >= 0)
		close(p->folder);
	free(text);
	return err;
}

int dtab_descriptor_of(const char *path)
{
	struct place p;

	if (access(path, F_OK) || dtab_place_find(&p, path, true))
		return -1;
	close(p.folder);
	return p.descriptor;
}
