/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A reader of integers and strings through Apache Arrow's C data interface and C stream
 * interface. It needs neither an Arrow library nor Python.
 *
 * The interface does not tell the sizes of most buffers. So the reader checks all that the
 * structures say against each other, but must trust that a buffer is as long as they imply.
 */
#ifndef _DTAB_PYTHON_ARROW_H
#define _DTAB_PYTHON_ARROW_H

#include "run.h"

/* The interface fixes the layout of these three. One whose release is %NULL is void. */
struct arrow_schema {
	const char *format, *name, *metadata;
	s64 flags, n_children;
	struct arrow_schema **children, *dictionary;
	void (*release)(struct arrow_schema *schema);
	void *private_data;
};

struct arrow_array {
	s64 length, null_count, offset, n_buffers, n_children;
	const void **buffers;
	struct arrow_array **children, *dictionary;
	void (*release)(struct arrow_array *array);
	void *private_data;
};

struct arrow_stream {
	int (*get_schema)(struct arrow_stream *stream, struct arrow_schema *schema);
	int (*get_next)(struct arrow_stream *stream, struct arrow_array *array);
	const char *(*get_last_error)(struct arrow_stream *stream);
	void (*release)(struct arrow_stream *stream);
	void *private_data;
};

enum arrow_fault {
	ARROW_OK,
	ARROW_MISSING,		/* the next row is null */
	ARROW_REFUSED,		/* the type holds no keys */
	ARROW_MALFORMED,
	ARROW_FAILED,		/* the stream's producer has reported an error */
};

enum arrow_layout {
	ARROW_NULLS,
	ARROW_INTEGERS,
	ARROW_FIXED,		/* strings of one length */
	ARROW_OFFSETS,		/* strings that follow each other in one buffer */
	ARROW_VIEWS,		/* strings in any order, in several buffers */
};

/* @width is the bytes that a row takes in the array's second buffer. */
struct arrow_type {
	enum arrow_layout layout;
	u32 width;
	bool is_signed, is_text;
};

/**
 * struct arrow_reader - reads one column; starts zeroed
 * @values: the type of the values
 * @indices: that of the rows if the values are in a dictionary. Otherwise its width is 0.
 * @stream: gives the chunks; void if there are no more
 * @chunk: the current one, or void
 * @done: how many of its rows have been read
 * @why: the text of the last fault, unless that was %ARROW_MISSING
 * @numbers: room for a run
 * @strings: the same
 */
struct arrow_reader {
	struct arrow_type values, indices;
	struct arrow_stream stream;
	struct arrow_array chunk;
	size_t done;
	char why[512];
	u64 numbers[RUN_VALUES];
	struct dtab_string strings[RUN_VALUES];
};

/*
 * Each of these takes over the structures, and leaves them void. Whether or not it succeeds,
 * arrow_close() must follow.
 */
enum arrow_fault arrow_open_array(struct arrow_reader *r, struct arrow_schema *schema,
				  struct arrow_array *array);
enum arrow_fault arrow_open_stream(struct arrow_reader *r, struct arrow_stream *stream);

/* Whether the next read will ask the producer for a chunk, which may take any time. */
bool arrow_must_wait(const struct arrow_reader *r);

/* Fills a zeroed @run with up to @most values. After a fault, only arrow_close() may follow. */
enum arrow_fault arrow_read(struct arrow_reader *r, size_t most, struct run *run);
void arrow_close(struct arrow_reader *r);

/* Sets the types of @r. This is for arrow.c. */
enum arrow_fault arrow_read_schema(struct arrow_reader *r, const struct arrow_schema *schema);

/* Sets the text of a fault, and returns the fault. */
enum arrow_fault arrow_fail(struct arrow_reader *r, enum arrow_fault fault, const char *format, ...)
	__attribute__((__format__(__printf__, 3, 4)));

#endif /* _DTAB_PYTHON_ARROW_H */
