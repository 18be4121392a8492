/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Key files, read as a stream of batches in constant memory. See docs/keys.md. */
#ifndef _DTAB_CMD_KEYS_H
#define _DTAB_CMD_KEYS_H

#include "notes.h"
#include "options.h"

/**
 * struct key_batch - some keys, in input order
 * @room: the most that it holds
 * @count: how many it holds
 * @keys: an array of u32 or of u64, by the reader's key width. For %KEYS_LINES
 *	the u64 lengths of the strings.
 * @data: for %KEYS_LINES, the strings laid end to end
 * @size: their total length
 * @rows: with &key_options.keep_rows, the rows end to end, each with its line
 *	end if it has one. A binary key is its own row.
 * @row_ends: where each of them ends
 */
struct key_batch {
	size_t room, count;
	void *keys;
	char *data;
	size_t size;
	char *rows;
	u32 *row_ends;
};

/* Row @i of @b, which has @len bytes. */
static inline const char *key_batch_row(const struct key_batch *b, size_t i, size_t *len)
{
	u32 start = i ? b->row_ends[i - 1] : 0;

	*len = b->row_ends[i] - start;
	return b->rows + start;
}

/*
 * What must follow @row, of @len bytes, before another row can. That is "" unless
 * it is the last row of a file, and lacks its line end.
 */
const char *key_row_missing_end(const struct key_options *o, const char *row, size_t len);

/* The most that the rows of a batch take. */
#define KEY_BATCH_ROWS_BYTES	(4 * SZ_64K + KEY_MAX_LINE + 2)

/* A row that gave no key. */
struct other_row {
	enum row_kind kind;
	struct span bytes;	/* with its line end */
	u64 line;
	bool after_bom;		/* its file began with UTF-8's byte-order mark */
};

/**
 * struct key_listener - a command that cares for the rows without a key
 * @other_row: gets each of them. It gets a %ROW_BAD only with &key_options.bad_rows,
 *	and @n then has the fault.
 * @head_over: comes before a file's first key, or at its end if it has none.
 *	@header is its header, or its last skipped line.
 * @pause: comes before the reader may wait for input, and at the end of a file
 *
 * Each call returns false to stop the run, after setting the fault in @n.
 */
struct key_listener {
	bool (*other_row)(struct key_listener *l, const struct other_row *row, struct notes *n);
	bool (*head_over)(struct key_listener *l, struct span header, bool has_keys,
			  struct notes *n);
	bool (*pause)(struct key_listener *l, struct notes *n);
};

struct key_reader;

/*
 * Reads @paths in turn; "-", or no path at all, is standard input. A key wider
 * than @key_bits is an error. Files are opened as they are reached.
 */
struct key_reader *key_reader_new(const struct key_options *o, u32 key_bits,
				  char *const *paths, size_t nr_paths);
void key_reader_listen(struct key_reader *r, struct key_listener *l);
void key_reader_free(struct key_reader *r);

void key_batch_init(struct key_batch *b, const struct key_reader *r, size_t room);
void key_batch_free(struct key_batch *b);

/*
 * Refills @b and returns true, or returns false at the end or at an error.
 * Every key before an error is delivered first. It fills the batch while input
 * keeps coming, but does not sit on a key when the input pauses.
 */
bool key_reader_next(struct key_reader *r, struct key_batch *b);

/* Why it stopped, as "file:line: cause; remedy" ready for cmd_fail(); NULL at a clean end. */
const char *key_reader_error(const struct key_reader *r);

/* For progress: the bytes read so far, and in all, which is 0 if that is not known. */
u64 key_reader_done(const struct key_reader *r);
u64 key_reader_total(const struct key_reader *r);

/* Whether @fd is a file or a named pipe that is also among the inputs. */
bool key_reader_reads(const struct key_reader *r, int fd);

/* How many inputs there are, and the stages as they stand in the one that is being read. */
size_t key_reader_files(const struct key_reader *r);
const struct pipeline *key_reader_stages(const struct key_reader *r);

#endif /* _DTAB_CMD_KEYS_H */
