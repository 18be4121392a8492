// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The file of --bad-rows, which must never destroy data. Most inputs can be known
 * by their names. One that comes through a pipe cannot, and nor can the first of
 * "--bad-rows *.csv". So a file that is not empty is replaced only after a
 * successful run, and only if it is text in which no row gives a key.
 *
 * A repeated command may find its own rows there, and they may fail that test: a
 * row with a column too many is bad only among the others. But if the new rows
 * start with all that the file has, then nothing is lost, and the run succeeds.
 * So a refusal comes early only for a file that this command cannot have written.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <dtab/sketch.h>

#include "../function.h"
#include "bad_rows.h"
#include "old_file.h"
#include "tools/lib/place.h"
#include "tools/lib/file_writer.h"

#define KEPT	"--bad-rows %s is kept, because %s; remove it, or choose another file"

/**
 * struct bad_rows - the state of the one file
 * @path: its name
 * @reader: the input
 * @file: where the rows go, or %NULL without the option
 * @count: how many there are
 * @open: the last row that was written lacks its line end
 * @first: where the first row was, and why it is bad
 * @settled: all the rows are in @file
 * @old_fd: the named file if it was not empty, or -1. @file is then a temporary one.
 * @old_stat: that file at the start
 * @old: what it holds
 * @read_in_place: it has also been read as a part of the input
 */
struct bad_rows {
	const char *path;
	const struct key_reader *reader;
	FILE *file;
	u64 count;
	bool open;
	char first[ESCAPED_NAME_BYTES + 32 + KEY_FAULT_BYTES];
	bool settled;
	int old_fd;
	struct stat old_stat;
	struct old_file old;
	bool read_in_place;
};

static struct bad_rows bad = { .old_fd = -1 };

static bool is_same(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_open_as(const struct stat *file, int fd)
{
	struct stat st;

	return !fstat(fd, &st) && is_same(file, &st);
}

static bool is_sketch(const char *path)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	char head[DTAB_SKETCH_HEAD_BYTES];
	struct dtab_sketch_info info;
	ssize_t got;

	if (fd < 0)
		return false;
	got = read(fd, head, sizeof(head));
	close(fd);
	return got > 0 && !dtab_sketch_peek(head, got, &info, NULL);
}

/* Why the file, which @fd names and @st describes, must not be written, or NULL. */
static const char *objection(int fd, const struct stat *st, const char *seed_file)
{
	struct stat seed;

	if (S_ISCHR(st->st_mode))
		return NULL;
	if (S_ISBLK(st->st_mode))
		return "that is a disk; choose a file";
	if (is_function_file(bad.path))
		return "that is a function file; choose another";
	if (S_ISREG(st->st_mode) && is_sketch(bad.path))
		return "that is a saved sketch; choose another file";
	if (key_reader_reads(bad.reader, fd))
		return "that is an input; choose another file";
	if (is_open_as(st, STDOUT_FILENO) && !is_open_as(st, STDERR_FILENO))
		return "that is the output; choose another file";
	if (seed_file && !stat(seed_file, &seed) && is_same(st, &seed))
		return "that is the seed's file; choose another";
	return NULL;
}

static int create(const char **why)
{
	const int fd = open(bad.path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
	char *made;

	if (fd < 0 || !key_reader_reads(bad.reader, fd))
		return fd;
	/* An input that was missing has come into being, perhaps behind a link. */
	*why = "that is an input, and does not exist";
	made = realpath(bad.path, NULL);
	if (made)
		unlink(made);
	free(made);
	close(fd);
	return -1;
}

/* For the rows, while the old file stands. Some machines have no /tmp that can be written. */
static int open_temporary(void)
{
	const int flags = O_RDWR | O_TMPFILE | O_CLOEXEC;
	char *copy = strcpy(cmd_alloc(strlen(bad.path) + 1, 1), bad.path);
	int fd = open(dirname(copy), flags, 0600);

	free(copy);
	if (fd < 0)
		fd = open(getenv("TMPDIR") ?: P_tmpdir, flags, 0600);
	return fd < 0 ? memfd_create("bad-rows", MFD_CLOEXEC) : fd;
}

/* Returns the descriptor for the rows of a file that exists, and that @st describes. */
static int open_existing(const struct stat *st)
{
	const int own = dtab_descriptor_of(bad.path), flags = own < 0 ? 0 : fcntl(own, F_GETFL);

	/* Sharing the offset of standard error keeps the messages there whole. */
	if (S_ISREG(st->st_mode) && is_open_as(st, STDERR_FILENO))
		return fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
	if (own >= 0 && (S_ISSOCK(st->st_mode) || flags & O_APPEND))
		return fcntl(own, F_DUPFD_CLOEXEC, 0);
	if (!S_ISREG(st->st_mode) || !st->st_size)
		return open(bad.path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
	bad.old_stat = *st;
	bad.old_fd = open(bad.path, O_RDWR | O_CLOEXEC | O_NOCTTY);
	return bad.old_fd < 0 ? -1 : open_temporary();
}

/* Empties nothing. Opening a named pipe would wait, so the file is checked first. */
static int open_checked(const char *seed_file, const char **why)
{
	const int fd = open(bad.path, O_PATH | O_CLOEXEC);
	struct stat st;

	if (fd < 0)
		return create(why);
	*why = fstat(fd, &st) ? strerror(errno) : objection(fd, &st, seed_file);
	close(fd);
	return *why ? -1 : open_existing(&st);
}

/* Why the old file fails the test, or NULL. */
static const char *reason_to_keep(void)
{
	static char text[64];

	if (bad.old.foreign || bad.old.binary)
		return "it is not plain text";
	if (!bad.old.key_line)
		return bad.old.unread ? "not all its rows can be read" : NULL;
	snprintf(text, sizeof(text), "its line %" PRIu64 " gives a key", bad.old.key_line);
	return text;
}

int bad_rows_open(const struct key_options *o, const struct key_reader *reader,
		  const char *seed_file)
{
	const char *why = NULL;
	int fd;

	bad.path = o->bad_rows;
	bad.reader = reader;
	fd = open_checked(seed_file, &why);
	bad.file = fd < 0 ? NULL : fdopen(fd, "w");
	if (!bad.file)
		return cmd_fail("--bad-rows %s: %s", escaped_name(bad.path),
				why ?: strerror(errno));
	if (bad.old_fd < 0)
		return 0;
	bad.old = old_file_read(bad.old_fd, reader);
	/* Bad rows have no header, and a row without columns is bad wherever it stands. */
	if (bad.old.foreign || (bad.old.later_key && (o->named || !o->nr_fields)))
		return cmd_fail(KEPT, escaped_name(bad.path), reason_to_keep());
	return 0;
}

bool bad_rows_before_keys(struct notes *n)
{
	struct old_file found;

	if (bad.old_fd < 0 || bad.read_in_place)
		return true;
	bad.read_in_place = true;
	found = old_file_read_in_place(bad.old_fd, bad.reader, bad.count);
	bad.old.key_line = bad.old.key_line ?: found.key_line;
	bad.old.binary |= found.binary;
	bad.old.unread = found.unread;
	/* In another input, with other columns, the same row might be bad. */
	if (!found.later_key || key_reader_files(bad.reader) > 1)
		return true;
	file_fault(n, FLAW_FILE, KEPT, escaped(bad.path, strlen(bad.path)), reason_to_keep());
	return false;
}

static bool write_fault(struct notes *n)
{
	file_fault(n, FLAW_FILE, "cannot write --bad-rows %s: %m",
		   escaped(bad.path, strlen(bad.path)));
	return false;
}

static int cannot_write(int err)
{
	return cmd_fail("cannot write --bad-rows %s: %s", escaped_name(bad.path), strerror(err));
}

bool bad_rows_add(const struct other_row *row, struct notes *n)
{
	const struct span bytes = row->bytes;

	if (!bad.count++)
		snprintf(bad.first, sizeof(bad.first), "%s:%" PRIu64 ": %.*s", n->name, row->line,
			 (int)fault_cause(n), n->fault);
	/* The last row of one file must not run into the first of the next. */
	if ((bad.open && fputc('\n', bad.file) == EOF) ||
	    fwrite(bytes.start, span_length(bytes), 1, bad.file) != 1)
		return write_fault(n);
	bad.open = bytes.end[-1] != '\n' && bytes.end[-1] != '\r';
	return true;
}

bool bad_rows_flush(struct notes *n)
{
	return !bad.file || !fflush(bad.file) || write_fault(n);
}

static bool new_rows_start_with_old(void)
{
	char old[SZ_16K], new[SZ_16K];
	off_t at = 0;
	ssize_t len;

	for (; (len = pread(bad.old_fd, old, sizeof(old), at)) > 0; at += len) {
		if (pread(fileno(bad.file), new, len, at) != len || memcmp(old, new, len))
			return false;
	}
	return !len;
}

/* What was read must be what is replaced. */
static bool old_has_changed(void)
{
	const struct stat *then = &bad.old_stat;
	struct stat now;

	return stat(bad.path, &now) || !is_same(&now, then) || now.st_size != then->st_size ||
	       memcmp(&now.st_mtim, &then->st_mtim, sizeof(now.st_mtim));
}

static int check_old(void)
{
	const char *why = old_has_changed() ? "it has changed during the run" : reason_to_keep();

	return why && !new_rows_start_with_old() ? cmd_fail(KEPT, escaped_name(bad.path), why) : 0;
}

int bad_rows_settle(void)
{
	FILE *file = bad.file;
	int status;

	if (!file || bad.settled)
		return 0;
	if (bad.old_fd >= 0) {
		status = fflush(file) ? cannot_write(errno) : check_old();
	} else {
		bad.file = NULL;
		status = fclose(file) ? cannot_write(errno) : 0;
	}
	bad.settled = !status;
	return status;
}

/* The file stays the same one, as it does when the shell redirects to it. */
static int replace_old(void)
{
	const int fd = fileno(bad.file);
	const off_t len = lseek(fd, 0, SEEK_END);
	void *rows = "";
	sigset_t all;
	int err;

	if (len != (ssize_t)len)
		return cannot_write(EFBIG);
	if (len)
		rows = mmap(NULL, len, PROT_READ, MAP_PRIVATE, fd, 0);
	if (rows == MAP_FAILED)
		return cannot_write(errno);
	/* The run has succeeded, and no later signal may say otherwise. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	err = dtab_overwrite(bad.old_fd, rows, len);
	return err ? cannot_write(-err) : 0;
}

int bad_rows_finish(int status)
{
	if (!bad.settled)
		return status;
	if (bad.old_fd >= 0 && status) {
		cmd_note("--bad-rows %s is left as it was", escaped_name(bad.path));
		return status;
	}
	if (bad.old_fd >= 0 && (check_old() || replace_old()))
		return EXIT_FAILURE;
	if (bad.count)
		cmd_note("put %" PRIu64 " bad row%s in %s, %s %s", bad.count,
			 bad.count > 1 ? "s" : "", escaped_name(bad.path),
			 bad.count > 1 ? "the first from" : "from", bad.first);
	return status;
}
