// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Saved sketches in files. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "sketch.h"
#include "tools/lib/file_writer.h"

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

/* @err is a negative errno, and @why may be NULL. */
static int cannot_save(const char *path, int err, const char *why)
{
	return cmd_fail("cannot save the sketch in %s: %s%s",
			is_standard(path) ? "standard output" : escaped_name(path),
			why ?: strerror(-err),
			err == -EEXIST ? "; remove it, or name another" : "");
}

int sketch_may_write(const char *path)
{
	const char *why = NULL;
	int err;

	if (is_standard(path))
		return isatty(STDOUT_FILENO) ? cannot_save(path, -EINVAL, "that is a terminal") : 0;
	err = dtab_may_write_sketch(path, &why);
	return err ? cannot_save(path, err, why) : 0;
}

int sketch_write(const char *path, struct any_sketch s)
{
	const size_t len = dtab_sketch_saved_bytes(sketch_info(s));
	void *bytes = cmd_alloc(len, 1);
	const char *why = NULL;
	int err = s.distinct ? dtab_distinct_save(s.distinct, bytes, len) :
			       dtab_counts_save(s.counts, bytes, len);

	if (!err && is_standard(path))
		err = -write_all(STDOUT_FILENO, bytes, len);
	else if (!err)
		err = dtab_write_sketch(path, bytes, len, 0666, NULL, &why);
	free(bytes);
	return err ? cannot_save(path, err, why) : 0;
}
