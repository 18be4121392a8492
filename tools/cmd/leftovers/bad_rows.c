// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The file of --bad-rows, which must never destroy an input. Most inputs can be
 * known by their names. One that comes through a pipe cannot, and nor can the
 * first of "--bad-rows *.csv". So a file that is not empty is left as it is until
 * the run has a key, and is then replaced only if its own rows have none.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../function.h"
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

/* Why the file that @fd names must not be written, or NULL. */
static const char *objection(int fd, const struct key_reader *reader, const char *seed_file)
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
	return NULL;
}

/* Opens the file without emptying it. Opening a named pipe would wait, so it is checked first. */
static int open_checked(const struct key_options *o, const struct key_reader *reader,
			const char *seed_file, const char **why)
{
	int fd = open(o->bad_rows, O_PATH | O_CLOEXEC);
	const bool exists = fd >= 0;

	if (exists) {
		*why = is_function_file(o->bad_rows) ? "that is a function file; choose another" :
						       objection(fd, reader, seed_file);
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

/* For a machine without a /tmp that can be written. */
static FILE *tmpfile_in_memory(void)
{
	const int fd = memfd_create("bad-rows", MFD_CLOEXEC);

	return fd < 0 ? NULL : fdopen(fd, "w+");
}

int bad_rows_open(struct bad_rows *b, const struct key_options *o, const struct key_reader *reader,
		  const char *seed_file)
{
	const char *why = NULL;
	int fd = open_checked(o, reader, seed_file, &why);
	struct stat st;

	b->path = o->bad_rows;
	b->reader = reader;
	b->file = fd < 0 || fstat(fd, &st) ? NULL : fdopen(fd, "w");
	if (b->file && S_ISREG(st.st_mode) && is_open_as(&st, STDERR_FILENO)) {
		/* Sharing the offset of standard error keeps the messages there whole. */
		dup2(STDERR_FILENO, fd);
	} else if (b->file && S_ISREG(st.st_mode) && st.st_size) {
		b->unclaimed = b->file;
		b->file = tmpfile() ?: tmpfile_in_memory();
	}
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

static bool may_be_an_input(const struct bad_rows *b, bool has_keys)
{
	const int fd = open(b->path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	bool may;

	if (fd < 0)
		return false;
	may = key_reader_would_read(b->reader, fd, has_keys);
	close(fd);
	return may;
}

bool bad_rows_claim(struct bad_rows *b, bool has_keys, struct notes *n)
{
	FILE *early = b->file;
	char buf[SZ_4K];
	bool copied;
	size_t len;

	if (!b->unclaimed)
		return true;
	if (may_be_an_input(b, has_keys)) {
		file_fault(n, FLAW_FILE, "--bad-rows %s looks like an input, and is kept; %s",
			   escaped(b->path, strlen(b->path)), "remove it, or choose another file");
		return false;
	}
	b->file = b->unclaimed;
	b->unclaimed = NULL;
	copied = !fseek(early, 0, SEEK_SET) && !ftruncate(fileno(b->file), 0);
	while (copied && (len = fread(buf, 1, sizeof(buf), early)))
		copied = fwrite(buf, len, 1, b->file) == 1;
	copied = (copied && !ferror(early)) || write_fault(b, n);
	fclose(early);
	return copied;
}

int bad_rows_close(struct bad_rows *b)
{
	struct notes notes = {};
	FILE *file;

	if (!bad_rows_claim(b, false, &notes))
		return cmd_fail("%s", notes.fault);
	file = b->file;
	b->file = NULL;
	if (file && fclose(file))
		return cmd_fail("cannot write --bad-rows %s: %m", escaped_name(b->path));
	return 0;
}

void bad_rows_drop(struct bad_rows *b)
{
	if (b->file)
		fclose(b->file);
	if (b->unclaimed)
		fclose(b->unclaimed);
}
