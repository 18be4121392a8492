// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Function files on disk. They bypass stdio, whose buffers would keep a copy of the seed. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"
#include "host.h"

#define PRIVATE		0600
#define DRAFT_NAME	".dtab-XXXXXX"
#define EXISTS		"the file exists, and is never overwritten"
#define NO_MEMORY	"there is not enough memory"

/* One byte too many shows that a file is too long, and an endless one is read no further. */
#define READ_BYTES	(DTAB_FILE_MAX_BYTES + 1)

static int read_text(const char *path, char *text, size_t *len, const char **why)
{
	ssize_t n = 1;
	int fd, err;

	do {
		fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	} while (fd < 0 && errno == EINTR);
	if (fd < 0)
		return dtab_refuse(why, -errno, "the file cannot be opened");
	while (*len < READ_BYTES && (n > 0 || (n < 0 && errno == EINTR))) {
		n = read(fd, text + *len, READ_BYTES - *len);
		*len += max_t(ssize_t, n, 0);
	}
	err = n < 0 ? dtab_refuse(why, -errno, "the file cannot be read") : 0;
	close(fd);
	return err;
}

int dtab_file_load(const char *path, struct dtab_params *params, const char **why)
{
	struct host_state host = host_save();
	char *text = malloc(READ_BYTES);
	const char *reason = NO_MEMORY;
	int err = -ENOMEM;
	size_t len = 0;

	if (text) {
		err = read_text(path, text, &len, &reason) ?:
		      dtab_file_parse(text, len, params, &reason);
		memzero_explicit(text, len);
		free(text);
	}
	host_restore(host);
	return dtab_file_result(err, reason, why);
}

/* Closes @fd in any case. */
static int write_text(int fd, const char *text, const char **why)
{
	ssize_t n = 0;
	int err;

	/* The umask may have taken the owner's rights. A file system without modes may refuse. */
	fchmod(fd, PRIVATE);
	while (*text && (n = write(fd, text, strlen(text))) > 0)
		text += n;
	if (*text)
		err = n ? -errno : -EIO;
	else
		err = fsync(fd) && errno != EINVAL ? -errno : 0;
	if (close(fd) && !err)
		err = -errno;
	return err ? dtab_refuse(why, err, "the file cannot be written") : 0;
}

/* NFS cannot rename without replacing, but can link. */
static int give_name(const char *draft, const char *path, const char **why)
{
	if (!renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE))
		return 0;
	if (errno == EEXIST || link(draft, path))
		return dtab_refuse(why, -errno,
				   errno == EEXIST ? EXISTS : "the file cannot be created");
	unlink(draft);
	return 0;
}

/* The name should outlast a crash too. The file is whole either way, so a failure is no error. */
static void sync_directory(const char *path)
{
	const int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

/* The text goes to a draft beside @path, which gets its name only once it is whole. */
static int create(const char *path, const char *text, const char **why)
{
	const char *slash = strrchr(path, '/');
	const size_t directory = slash ? slash + 1 - path : 0;
	char *draft = malloc(directory + sizeof(DRAFT_NAME));
	int fd, err;

	if (!draft)
		return dtab_refuse(why, -ENOMEM, NO_MEMORY);
	strcpy(mempcpy(draft, path, directory), DRAFT_NAME);
	fd = mkostemp(draft, O_CLOEXEC);
	if (fd < 0)
		err = dtab_refuse(why, -errno, "the file cannot be created");
	else
		err = write_text(fd, text, why) ?: give_name(draft, path, why);
	if (!err) {
		strcpy(draft + directory, ".");
		sync_directory(draft);
	} else if (fd >= 0) {
		unlink(draft);
	}
	free(draft);
	return err;
}

int dtab_file_save(const char *path, const struct dtab_params *params, const char **why)
{
	struct host_state host = host_save();
	char text[DTAB_FILE_TEXT_BYTES];
	const char *reason = NULL;
	sigset_t all, before;
	struct stat st;
	int err;

	err = dtab_file_format(params, text, sizeof(text), &reason);
	/* give_name() decides. This only gives the better reason where no draft can be made. */
	if (!err && !lstat(path, &st))
		err = dtab_refuse(&reason, -EEXIST, EXISTS);
	if (!err) {
		/* A signal that ends the process waits until the draft is gone. */
		sigfillset(&all);
		pthread_sigmask(SIG_BLOCK, &all, &before);
		err = create(path, text, &reason);
		pthread_sigmask(SIG_SETMASK, &before, NULL);
	}
	memzero_explicit(text, sizeof(text));
	host_restore(host);
	return dtab_file_result(err, reason, why);
}
