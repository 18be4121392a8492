// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Saved sketches in files. A file is replaced as a whole or not at all. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sketch.h"

static bool is_standard(const char *path)
{
	return !strcmp(path, "-");
}

/* Reads until @buf has @len bytes or the file ends. Returns how many it has, or -1. */
static ssize_t read_up_to(int fd, char *buf, size_t have, size_t len)
{
	ssize_t got = 1;

	while (have < len && got) {
		got = TEMP_FAILURE_RETRY(read(fd, buf + have, len - have));
		if (got < 0)
			return -1;
		have += got;
	}
	return have;
}

/* The head tells the length, so an endless input is no harm. Returns the cause of a failure. */
static const char *load(int fd, struct any_sketch *s)
{
	char head[DTAB_SKETCH_HEAD_BYTES], *all;
	ssize_t got = read_up_to(fd, head, 0, sizeof(head));
	struct dtab_sketch_info info;
	const char *why = NULL;
	size_t room;

	if (got < 0)
		return strerror(errno);
	if (dtab_sketch_peek(head, got, &info, &why))
		return why;
	/* One byte more shows whether anything follows. */
	room = dtab_sketch_saved_bytes(&info) + 1;
	all = memcpy(cmd_alloc(room, 1), head, sizeof(head));
	got = read_up_to(fd, all, sizeof(head), room);
	if (got < 0)
		why = strerror(errno);
	else if (info.kind == DTAB_SKETCH_DISTINCT)
		dtab_distinct_load(NULL, all, got, &s->distinct, &why);
	else
		dtab_counts_load(NULL, all, got, &s->counts, &why);
	free(all);
	return why;
}

int sketch_read(const char *path, struct any_sketch *s)
{
	const int fd = is_standard(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_NOCTTY);
	const char *why;

	*s = (struct any_sketch){};
	why = fd < 0 ? strerror(errno) : load(fd, s);
	if (fd >= 0)
		close(fd);
	if (why)
		return cmd_fail("%s: %s", is_standard(path) ? "standard input" : escaped_name(path),
				why);
	return 0;
}

static int cannot_save(const char *path, const char *why)
{
	return cmd_fail("cannot save the sketch in %s: %s",
			is_standard(path) ? "standard output" : escaped_name(path), why);
}

/* The file that @path leads to, whether it exists or not. The caller frees it. */
static char *target_of(const char *path)
{
	return realpath(path, NULL) ?: strcpy(cmd_alloc(strlen(path) + 1, 1), path);
}

/* Only an earlier sketch is replaced. Anything else may be the keys, or the function. */
static const char *obstacle_in(const char *path)
{
	const int fd = open(path, O_RDWR | O_NOCTTY);
	char head[DTAB_SKETCH_HEAD_BYTES];
	struct dtab_sketch_info info;
	ssize_t got;

	if (fd < 0)
		return strerror(errno);
	got = read_up_to(fd, head, 0, sizeof(head));
	close(fd);
	if (got < 0 || (got && dtab_sketch_peek(head, got, &info, NULL)))
		return "that file holds something other than a sketch; remove it, or name another";
	return NULL;
}

static const char *obstacle(const char *path)
{
	const char *why = NULL;
	struct stat st;
	char *target;

	if (is_standard(path))
		return isatty(STDOUT_FILENO) ? "that is a terminal" : NULL;
	if (stat(path, &st)) {
		if (errno != ENOENT || !*path)
			return strerror(errno);
		if (!lstat(path, &st))
			return "it is a link to nothing";
	} else if (S_ISREG(st.st_mode)) {
		why = obstacle_in(path);
	} else {
		return S_ISDIR(st.st_mode) ? strerror(EISDIR) : NULL;
	}
	target = target_of(path);
	if (!why && access(dirname(target), W_OK | X_OK))
		why = strerror(errno);
	free(target);
	return why;
}

int sketch_may_write(const char *path)
{
	const char *why = obstacle(path);

	return why ? cannot_save(path, why) : 0;
}

/* Writes and closes @fd, which may be that of a failed open(). Returns 0 or an errno. */
static int write_and_close(int fd, const void *bytes, size_t len)
{
	int err = fd < 0 ? errno : write_all(fd, bytes, len);

	/* A pipe or a device has nothing to flush. */
	if (!err && fsync(fd) && errno != EINVAL && errno != EROFS)
		err = errno;
	if (fd >= 0 && close(fd) && !err)
		err = errno;
	return err;
}

/* The bytes go into a new file beside @target, which then takes its name. */
static int replace(const char *target, mode_t mode, const void *bytes, size_t len)
{
	const char *slash = strrchr(target, '/');
	const int folder = slash ? slash + 1 - target : 0;
	char *fresh = cmd_alloc(folder + sizeof(".dtab-XXXXXX"), 1);
	sigset_t all, before;
	int fd, err;

	/* No signal may leave the new file behind. A limit on file sizes is then a plain error. */
	signal(SIGXFSZ, SIG_IGN);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	sprintf(fresh, "%.*s.dtab-XXXXXX", folder, target);
	fd = mkstemp(fresh);
	/* Some file systems have no modes. The file then stays as private as they can make it. */
	if (fd >= 0)
		fchmod(fd, mode);
	err = write_and_close(fd, bytes, len);
	if (!err && rename(fresh, target))
		err = errno;
	if (err && fd >= 0)
		unlink(fresh);
	sigprocmask(SIG_SETMASK, &before, NULL);
	free(fresh);
	return err;
}

static int write_bytes(const char *path, const void *bytes, size_t len)
{
	const mode_t mask = umask(0);
	struct stat st;
	char *target;
	int err;

	umask(mask);
	if (is_standard(path))
		return write_all(STDOUT_FILENO, bytes, len);
	if (stat(path, &st))
		st.st_mode = S_IFREG | (0666 & ~mask);
	if (!S_ISREG(st.st_mode))
		return write_and_close(open(path, O_WRONLY | O_NOCTTY), bytes, len);
	target = target_of(path);
	err = replace(target, st.st_mode & 0777, bytes, len);
	free(target);
	return err;
}

int sketch_write(const char *path, struct any_sketch s)
{
	const size_t len = dtab_sketch_saved_bytes(sketch_info(s));
	void *bytes;
	int err;

	if (sketch_may_write(path))
		return EXIT_FAILURE;
	bytes = cmd_alloc(len, 1);
	err = s.distinct ? -dtab_distinct_save(s.distinct, bytes, len) :
			   -dtab_counts_save(s.counts, bytes, len);
	err = err ?: write_bytes(path, bytes, len);
	free(bytes);
	return err ? cannot_save(path, strerror(err)) : 0;
}
