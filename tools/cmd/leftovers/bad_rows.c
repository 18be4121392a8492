// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The file of --bad-rows. It is emptied only once it is known not to be an input. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bad_rows.h"

static bool is_same(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_open_as(const struct stat *file, int fd)
{
	struct stat st;

	return !fstat(fd, &st) && is_same(file, &st);
}

/*
 * An input that comes through a pipe has no name to compare, and nor has the first
 * of "--bad-rows *.csv". But it has keys, which a file of bad rows lacks. One
 * stray line can pass for a key, unless a header with the names stands before it.
 */
static bool holds_keys(const struct key_options *o, const struct key_reader *reader)
{
	const int fd = open(o->bad_rows, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	u32 keys;

	if (fd < 0)
		return false;
	keys = key_reader_try(reader, fd);
	close(fd);
	return keys > (o->has_text || key_is_whole_line(o) ? !o->named : 0);
}

/* Why the file that @fd names must not be written, or NULL. */
static const char *objection(int fd, const struct key_options *o, const struct key_reader *reader,
			     const char *seed_file)
{
	struct stat st, seed;

	if (fstat(fd, &st))
		return strerror(errno);
	if (S_ISCHR(st.st_mode))
		return NULL;
	if (key_reader_reads(reader, fd))
		return "that is an input; choose another file";
	if (is_open_as(&st, STDOUT_FILENO) && !is_open_as(&st, STDERR_FILENO))
		return "that is the output; choose another file";
	if (seed_file && !stat(seed_file, &seed) && is_same(&st, &seed))
		return "that is the seed's file; choose another";
	if (S_ISREG(st.st_mode) && !is_open_as(&st, STDERR_FILENO) && holds_keys(o, reader))
		return "that has rows with keys, and may be an input; remove it, or choose another";
	return NULL;
}

/* Opens the file without emptying it. Opening a named pipe would wait, so it is checked first. */
static int open_checked(const struct key_options *o, const struct key_reader *reader,
			const char *seed_file, const char **why)
{
	int fd = open(o->bad_rows, O_PATH | O_CLOEXEC);
	const bool exists = fd >= 0;

	if (exists) {
		*why = objection(fd, o, reader, seed_file);
		close(fd);
		if (*why)
			return -1;
	}
	fd = open(o->bad_rows, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
	/* An input that was missing has come into being. */
	if (fd >= 0 && !exists && key_reader_reads(reader, fd)) {
		*why = "that is an input, and does not exist";
		unlink(o->bad_rows);
		close(fd);
		return -1;
	}
	return fd;
}

int bad_rows_open(struct bad_rows *b, const struct key_options *o, const struct key_reader *reader,
		  const char *seed_file)
{
	const char *why = NULL;
	int fd = open_checked(o, reader, seed_file, &why);
	struct stat st;

	b->path = o->bad_rows;
	if (fd >= 0 && !fstat(fd, &st) && S_ISREG(st.st_mode)) {
		/* Sharing the offset of standard error keeps the messages there whole. */
		if (is_open_as(&st, STDERR_FILENO) ? dup2(STDERR_FILENO, fd) < 0 : ftruncate(fd, 0))
			why = strerror(errno);
	}
	if (fd >= 0 && !why)
		b->file = fdopen(fd, "w");
	if (!b->file)
		return cmd_fail("--bad-rows %s: %s", escaped_name(b->path), why ?: strerror(errno));
	return 0;
}

static bool write_fault(const struct bad_rows *b, struct notes *n)
{
	file_fault(n, FLAW_FILE, "cannot write --bad-rows %s: %m",
		   escaped(b->path, strlen(b->path)));
	return false;
}

bool bad_rows_add(struct bad_rows *b, const struct other_row *row, struct notes *n)
{
	const struct span bytes = row->bytes;

	if (!*b->first)
		snprintf(b->first, sizeof(b->first), "%s:%" PRIu64 ": %.*s", n->name, row->line,
			 (int)fault_cause(n), n->fault);
	/* The last row of one file must not run into the first of the next. */
	if ((b->open && fputc('\n', b->file) == EOF) ||
	    fwrite(bytes.start, span_length(bytes), 1, b->file) != 1)
		return write_fault(b, n);
	b->open = bytes.end[-1] != '\n' && bytes.end[-1] != '\r';
	return true;
}

bool bad_rows_flush(struct bad_rows *b, struct notes *n)
{
	return !b->file || !fflush(b->file) || write_fault(b, n);
}

int bad_rows_close(struct bad_rows *b)
{
	FILE *file = b->file;

	b->file = NULL;
	if (file && fclose(file))
		return cmd_fail("cannot write --bad-rows %s: %m", escaped_name(b->path));
	return 0;
}
