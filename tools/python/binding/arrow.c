// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reads the chunks of an Arrow column. Their buffers need not be aligned. */
#include <stdarg.h>
#include <stdio.h>
#include <linux/string.h>

#include "arrow.h"

/* The buffers of an array. Views have any number of buffers of bytes, and then their sizes. */
enum { VALIDITY, ROWS, BYTES };

/* A view is a length, and then either so short a string, or where to find a longer one. */
#define VIEW_INLINE_BYTES	12

/* Views come in short runs, so that the next run's are fetched while this one is hashed. */
#define VIEWS_AHEAD		128

struct view {
	s32 len, prefix, buffer, offset;
};

enum arrow_fault arrow_fail(struct arrow_reader *r, enum arrow_fault fault, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(r->why, sizeof(r->why), format, args);
	va_end(args);
	return fault;
}

#define LOAD(type, buffer, i) ({						\
	type __value;								\
	memcpy(&__value, (buffer) + (i) * sizeof(type), sizeof(type));		\
	__value;								\
})

static __always_inline u64 integer(const void *buffer, size_t i, u32 width, bool is_signed)
{
	const u64 sign = is_signed ? BIT_ULL(8 * width - 1) : 0;
	const u64 value = width == 1 ? LOAD(u8, buffer, i) : width == 2 ? LOAD(u16, buffer, i) :
			  width == 4 ? LOAD(u32, buffer, i) : LOAD(u64, buffer, i);

	return (value ^ sign) - sign;
}

/* Returns what is wrong with an array as a whole, or %NULL. Each row is checked as it is read. */
static const char *flaw(const struct arrow_array *a, const struct arrow_type *type)
{
	const s64 most = PTRDIFF_MAX / max_t(u32, type->width, 1) - 1;
	const s64 buffers = type->layout >= ARROW_OFFSETS ? 3 : 2;

	if (!a || !a->release)
		return "an array is absent, or already released";
	if (a->length < 0 || a->offset < 0 || a->offset > most || a->length > most - a->offset)
		return "an array's length or offset is out of range";
	if (a->null_count < -1 || a->null_count > a->length)
		return "an array's count of nulls is out of range";
	if (a->n_children)
		return "an array of a plain type has children";
	if (type->layout == ARROW_NULLS || !a->length)
		return NULL;
	if (!a->buffers || a->n_buffers < buffers || a->n_buffers > INT32_MAX ||
	    (a->n_buffers > buffers && type->layout != ARROW_VIEWS))
		return "an array has the wrong number of buffers";
	if ((a->null_count > 0 && !a->buffers[VALIDITY]) || (type->width && !a->buffers[ROWS]) ||
	    (a->n_buffers > buffers && !a->buffers[a->n_buffers - 1]))
		return "an array lacks a buffer";
	return NULL;
}

static enum arrow_fault check_chunk(struct arrow_reader *r)
{
	const struct arrow_array *a = &r->chunk;
	const char *why;

	if (r->indices.width)
		why = flaw(a, &r->indices) ?: flaw(a->dictionary, &r->values);
	else
		why = flaw(a, &r->values) ?: a->dictionary ? "it has a stray dictionary" : NULL;
	return why ? arrow_fail(r, ARROW_MALFORMED, "%s", why) : ARROW_OK;
}

/* How many of the @n rows from @first on come before a null. */
static size_t present(const struct arrow_array *a, const struct arrow_type *type, size_t first,
		      size_t n)
{
	const u8 *bits;
	size_t i;

	if (type->layout == ARROW_NULLS)
		return 0;
	bits = a->buffers[VALIDITY];
	if (!bits || !a->null_count)
		return n;
	first += a->offset;
	for (i = first; i < first + n && bits[i / 8] >> i % 8 & 1;)
		i += bits[i / 8] == 0xff ? 8 - i % 8 : 1;
	return min(i - first, n);
}

static void widen(const struct arrow_array *a, const struct arrow_type *type, size_t first,
		  size_t n, u64 *numbers)
{
	const struct arrow_type t = *type;
	const void *rows = a->buffers[ROWS];
	size_t i;

	first += a->offset;
	for (i = 0; i < n; i++)
		numbers[i] = integer(rows, first + i, t.width, t.is_signed);
}

/* Each of the next three finds @n strings, and returns the sum of their lengths, or -1. */
static s64 cut_fixed(const struct arrow_array *a, size_t first, size_t n, struct dtab_string *s,
		     size_t width)
{
	const char *bytes = width ? a->buffers[ROWS] : "";
	size_t i;

	for (i = 0; i < n; i++)
		s[i] = (struct dtab_string){ bytes + (first + i) * width, width };
	return (u64)n * width;
}

static __always_inline s64 cut_at_offsets(const struct arrow_array *a, size_t first, size_t n,
					  struct dtab_string *s, u32 width)
{
	const void *offsets = a->buffers[ROWS];
	const char *bytes = a->buffers[BYTES] ?: "";
	const s64 least = integer(offsets, a->offset, width, true);
	const s64 most = integer(offsets, a->offset + a->length, width, true);
	const s64 start = integer(offsets, first, width, true);
	s64 from = start, to;
	size_t i;

	if (least < 0 || start < least || most > PTRDIFF_MAX || (most && !a->buffers[BYTES]))
		return -1;
	for (i = 0; i < n; i++, from = to) {
		to = integer(offsets, first + i + 1, width, true);
		if (unlikely(to < from || to > most))
			return -1;
		s[i] = (struct dtab_string){ bytes + from, to - from };
	}
	return from - start;
}

/* Returns the size of the buffer that a view names, which is 0 if there is no such buffer. */
static u64 find_buffer(const struct arrow_array *a, s32 number, const void **bytes)
{
	s64 size;

	if (number < 0 || number >= a->n_buffers - BYTES - 1)
		return 0;
	size = LOAD(s64, a->buffers[a->n_buffers - 1], number);
	*bytes = a->buffers[BYTES + number];
	return *bytes ? max_t(s64, size, 0) : 0;
}

static s64 follow_views(const struct arrow_array *a, size_t first, size_t n, struct dtab_string *s)
{
	const void *at = a->buffers[ROWS] + first * sizeof(struct view), *bytes = NULL;
	const struct dtab_string *end = s + n;
	u64 size = 0, total = 0;
	s32 buffer = -1;
	struct view v;

	for (; s < end; s++, at += sizeof(v)) {
		__builtin_prefetch(at + VIEWS_AHEAD * sizeof(v));
		memcpy(&v, at, sizeof(v));
		s->len = (u32)v.len;
		total += (u32)v.len;
		if ((u32)v.len <= VIEW_INLINE_BYTES) {
			s->data = at + sizeof(v.len);
			continue;
		}
		if (unlikely(v.buffer != buffer)) {
			buffer = v.buffer;
			size = find_buffer(a, buffer, &bytes);
		}
		if (unlikely((v.len | v.offset) < 0 || (u32)v.offset + (u32)v.len > size))
			return -1;
		s->data = bytes + (u32)v.offset;
	}
	return total;
}

/* Appends @n values of @a to the run, from its row @first on. */
static enum arrow_fault take(struct arrow_reader *r, const struct arrow_array *a, size_t first,
			     size_t n, struct run *run)
{
	struct dtab_string *s = r->strings + run->n;
	const struct arrow_type *type = &r->values;
	s64 bytes = 0;

	if (type->layout == ARROW_INTEGERS)
		widen(a, type, first, n, r->numbers + run->n);
	else if (type->layout == ARROW_FIXED)
		bytes = cut_fixed(a, a->offset + first, n, s, type->width);
	else if (type->layout == ARROW_VIEWS)
		bytes = follow_views(a, a->offset + first, n, s);
	else if (type->width == 4)
		bytes = cut_at_offsets(a, a->offset + first, n, s, 4);
	else
		bytes = cut_at_offsets(a, a->offset + first, n, s, 8);
	if (bytes < 0)
		return arrow_fail(r, ARROW_MALFORMED, "a string lies outside its buffer");
	run->bytes += bytes;
	run->n += n;
	return ARROW_OK;
}

static enum arrow_fault read_plain(struct arrow_reader *r, size_t n, struct run *run)
{
	const struct arrow_array *a = &r->chunk;
	const u32 width = r->values.width;

	n = present(a, &r->values, r->done, n);
	if (!n)
		return ARROW_OK;
	if (r->values.layout != ARROW_INTEGERS || width < 4 || (uintptr_t)a->buffers[ROWS] % width)
		return take(r, a, r->done, n, run);
	run->numbers = a->buffers[ROWS] + (a->offset + r->done) * width;
	run->bits = 8 * width;
	run->n = n;
	return ARROW_OK;
}

/* A number takes the place of its index. */
static enum arrow_fault read_dictionary(struct arrow_reader *r, size_t n, struct run *run)
{
	const struct arrow_array *values = r->chunk.dictionary;
	enum arrow_fault fault = ARROW_OK;
	u64 index;

	n = present(&r->chunk, &r->indices, r->done, n);
	widen(&r->chunk, &r->indices, r->done, n, r->numbers);
	while (run->n < n && !fault) {
		index = r->numbers[run->n];
		if (index >= (u64)values->length)
			return arrow_fail(r, ARROW_MALFORMED, "an index is outside its dictionary");
		if (!present(values, &r->values, index, 1))
			break;
		fault = take(r, values, index, 1, run);
	}
	return fault;
}

static enum arrow_fault stream_failed(struct arrow_reader *r, int err)
{
	const char *why = r->stream.get_last_error(&r->stream);

	return arrow_fail(r, ARROW_FAILED, "%s", why ?: strerror(err));
}

/* A producer's callback should leave the structure void. Nothing here depends on that. */
#define RELEASE(structure) ({				\
	typeof(structure) __s = (structure);		\
	if (__s->release)				\
		__s->release(__s);			\
	memset(__s, 0, sizeof(*__s));			\
})

static enum arrow_fault next_chunk(struct arrow_reader *r)
{
	struct arrow_array chunk = {};
	int err;

	RELEASE(&r->chunk);
	r->done = 0;
	err = r->stream.get_next(&r->stream, &chunk);
	if (err)
		return stream_failed(r, err);
	if (!chunk.release) {
		RELEASE(&r->stream);
		return ARROW_OK;
	}
	r->chunk = chunk;
	return check_chunk(r);
}

bool arrow_must_wait(const struct arrow_reader *r)
{
	return r->done == (u64)r->chunk.length && r->stream.release;
}

enum arrow_fault arrow_read(struct arrow_reader *r, size_t most, struct run *run)
{
	enum arrow_fault fault = ARROW_OK;
	size_t n;

	while (!fault && arrow_must_wait(r))
		fault = next_chunk(r);
	if (fault || r->done == (u64)r->chunk.length)
		return fault;
	most = min_t(size_t, most, r->values.layout == ARROW_VIEWS ? VIEWS_AHEAD : RUN_VALUES);
	n = min_t(size_t, r->chunk.length - r->done, most);
	if (r->values.layout == ARROW_INTEGERS) {
		run->numbers = r->numbers;
		run->bits = 64;
		run->is_signed = r->values.is_signed;
	} else {
		run->strings = r->strings;
		run->is_text = r->values.is_text;
	}
	fault = r->indices.width ? read_dictionary(r, n, run) : read_plain(r, n, run);
	r->done += run->n;
	return fault ?: run->n ? ARROW_OK : ARROW_MISSING;
}

enum arrow_fault arrow_open_array(struct arrow_reader *r, struct arrow_schema *schema,
				  struct arrow_array *array)
{
	const enum arrow_fault fault = arrow_read_schema(r, schema);

	RELEASE(schema);
	r->chunk = *array;
	array->release = NULL;
	return fault ?: check_chunk(r);
}

enum arrow_fault arrow_open_stream(struct arrow_reader *r, struct arrow_stream *stream)
{
	struct arrow_schema schema = {};
	struct arrow_stream *s = &r->stream;
	enum arrow_fault fault;
	int err;

	*s = *stream;
	stream->release = NULL;
	if (!s->release || !s->get_schema || !s->get_next || !s->get_last_error)
		return arrow_fail(r, ARROW_MALFORMED, "its stream is released or lacks a callback");
	err = s->get_schema(s, &schema);
	if (err)
		return stream_failed(r, err);
	fault = arrow_read_schema(r, &schema);
	RELEASE(&schema);
	return fault;
}

void arrow_close(struct arrow_reader *r)
{
	RELEASE(&r->chunk);
	RELEASE(&r->stream);
}
