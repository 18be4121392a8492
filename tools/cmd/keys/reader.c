// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The key reader: files in turn, and their keys in batches. */
#include <inttypes.h>

#include "advice/advice.h"
#include "binary.h"
#include "core/function.h"
#include "files.h"

/* A batch of strings ends once it has this much, so one more line always fits. */
#define BATCH_DATA_BYTES	(4 * SZ_64K)
/* Endless comments must not hold back the keys before them. */
#define BATCH_INPUT_BYTES	SZ_16M
#define MESSAGE_BYTES		(ESCAPED_NAME_BYTES + 64 + KEY_FAULT_BYTES)

/**
 * struct key_reader - see keys.h
 * @options: the user's
 * @key_bits: the width of a key in a batch
 * @files: the input
 * @text: the state of the open file, if it is text. Binary files use its input and its notes.
 * @binary: its state, if it is binary
 * @file_has_keys: whether it has given a key
 * @has_keys: whether any file has
 * @first_bad: the notes as they were at the open file's first bad row
 * @first_bad_line: where that is, or 0
 * @barren: the message for the last file that had only bad rows, or empty
 * @listener: gets the rows without a key, or is %NULL
 * @closed_bytes: the size of the files before the open one
 * @batch_input: the text that has been read for this batch
 * @error: empty until something fails
 */
struct key_reader {
	struct key_options options;
	u32 key_bits;
	struct files files;
	struct pipeline text;
	struct binary binary;
	bool file_has_keys, has_keys;
	struct notes first_bad;
	u64 first_bad_line;
	char barren[MESSAGE_BYTES];
	struct key_listener *listener;
	u64 closed_bytes, batch_input;
	char error[MESSAGE_BYTES];
};

/* Writes the fault in the notes, after @lead. @line is 0 for a fault of the file as a whole. */
static void put_fault(char *out, const struct key_reader *r, u64 line, const char *lead)
{
	out = stpcpy(out, r->files.name);
	if (line)
		out += sprintf(out, ":%" PRIu64, line);
	stpcpy(stpcpy(stpcpy(out, ": "), lead), r->text.notes.fault);
}

static void fail(struct key_reader *r, u64 line)
{
	put_fault(r->error, r, line, "");
}

static void open_next(struct key_reader *r)
{
	const int err = files_open_next(&r->files);

	r->closed_bytes += bytes_progress(&r->text.bytes);
	pipeline_start(&r->text, r->files.fd, r->files.name);
	r->binary = (struct binary){};
	r->file_has_keys = false;
	r->first_bad_line = 0;
	if (err) {
		file_fault(&r->text.notes, FLAW_FILE, "%s", strerror(err));
		fail(r, 0);
	}
}

static void take_binary(struct key_reader *r, struct key_batch *b)
{
	if (!binary_take(&r->binary, &r->text.bytes.input, key_binary_size(r->options.format),
			 r->key_bits, b, &r->text.notes))
		fail(r, 0);
	else if (!b->count)
		files_close(&r->files);
}

/* Most lines are a key and nothing else. This takes a run of them, and leaves all others. */
static void take_plain_lines(struct key_reader *r, struct key_batch *b)
{
	const u64 most = r->key_bits == 32 ? U32_MAX : U64_MAX;
	struct rows *rows = &r->text.rows;
	const char *p = rows->pos + (rows->after_cr && *rows->pos == '\n'), *end;
	size_t n = b->count;
	u64 key;

	for (; n < b->room; p = end + 1) {
		end = key_scan(p, &key);
		if (!end || key > most || end - p > KEY_MAX_LINE)
			break;
		end += *end == '\r';
		if (*end != '\n')
			break;
		dtab_put(b->keys, n++, r->key_bits, key);
	}
	if (n > b->count)
		rows_skip(rows, p, n - b->count);
	b->count = n;
}

static bool head_over(struct key_reader *r)
{
	struct pipeline *p = &r->text;

	if (!r->listener || r->listener->head_over(r->listener, header_text(&p->columns.header),
						   r->file_has_keys, &p->notes))
		return true;
	fail(r, p->columns.first_line);
	return false;
}

static void add_key(struct key_batch *b, const struct row *row, u32 key_bits, u64 key)
{
	const size_t len = row->end - row->text.start;

	if (b->rows) {
		const u32 used = b->count ? b->row_ends[b->count - 1] : 0;

		memcpy(b->rows + used, row->text.start, len);
		b->row_ends[b->count] = used + len;
	}
	dtab_put(b->keys, b->count++, key_bits, key);
	b->size += b->data ? key : 0;
}

static void take_other(struct key_reader *r, const struct row *row, enum row_kind kind)
{
	struct key_listener *l = r->listener;
	struct pipeline *p = &r->text;
	const struct other_row other = {
		kind, { row->text.start, row->end }, row->line, p->bytes.utf8_bom,
	};

	if (kind == ROW_FAULT || (kind == ROW_BAD && !r->options.bad_rows)) {
		advise(p, kind, row->line);
		fail(r, row->line);
		return;
	}
	if (kind == ROW_BAD && !r->first_bad_line) {
		r->first_bad = p->notes;
		r->first_bad_line = row->line;
	}
	if (kind != ROW_OPEN && l && !l->other_row(l, &other, &p->notes))
		fail(r, row->line);
}

static void take_row(struct key_reader *r, struct key_batch *b, const struct row *row)
{
	const bool first = !r->file_has_keys;
	u64 key;
	const enum row_kind kind =
		pipeline_take(&r->text, row, &key, b->data ? b->data + b->size : NULL);

	if (kind != ROW_KEY) {
		take_other(r, row, kind);
		return;
	}
	r->file_has_keys = true;
	if (!first || head_over(r))
		add_key(b, row, r->key_bits, key);
}

static bool tell_pause(struct key_reader *r)
{
	if (!r->listener || r->listener->pause(r->listener, &r->text.notes))
		return true;
	fail(r, 0);
	return false;
}

/* A file of only bad rows gets a warning, and a run of only bad rows is an error. */
static void judge_bad_rows(struct key_reader *r)
{
	const bool last = files_at_last(&r->files);

	r->has_keys |= r->file_has_keys;
	if (r->first_bad_line && !r->file_has_keys) {
		r->text.notes = r->first_bad;
		advise(&r->text, ROW_BAD, r->first_bad_line);
		put_fault(r->barren, r, r->first_bad_line, "every row is bad, as this one: ");
		if (r->has_keys || !last)
			cmd_warn("%s", r->barren);
	}
	if (last && !r->has_keys)
		strcpy(r->error, r->barren);
}

static void end_text(struct key_reader *r)
{
	pipeline_end(&r->text);
	if (!tell_pause(r) || (!r->file_has_keys && !head_over(r)))
		return;
	judge_bad_rows(r);
	files_close(&r->files);
}

static bool is_full(const struct key_batch *b)
{
	return b->count == b->room || b->size >= BATCH_DATA_BYTES ||
	       (b->rows && b->count && b->row_ends[b->count - 1] >= BATCH_DATA_BYTES);
}

/* Large batches hash faster, but not at the price of keeping a key waiting. */
static bool read_on(struct key_reader *r, const struct key_batch *b)
{
	struct rows *rows = &r->text.rows;
	const size_t kept = rows->end - rows->pos;

	if (!tell_pause(r))
		return false;
	if (b->count && (r->batch_input >= BATCH_INPUT_BYTES || !input_ready(&rows->bytes->input)))
		return false;
	rows_fill(rows);
	r->batch_input += rows->end - rows->pos - kept;
	return true;
}

static void take_text(struct key_reader *r, struct key_batch *b)
{
	const bool plain = r->options.format == KEYS_TEXT && !r->options.nr_fields && !b->rows;
	struct pipeline *p = &r->text;
	struct row row;

	while (!*r->error) {
		if (plain && p->columns.first_line && !p->rows.scanned)
			take_plain_lines(r, b);
		if (is_full(b))
			return;

		switch (rows_next(&p->rows, &row, &p->notes)) {
		case ROWS_ROW:
			take_row(r, b, &row);
			break;
		case ROWS_HUNGRY:
			if (!read_on(r, b))
				return;
			break;
		case ROWS_END:
			end_text(r);
			return;
		case ROWS_FAULT:
			advise(p, ROW_FAULT, p->rows.row_line);
			fail(r, p->bytes.input.error ? 0 : p->rows.row_line);
			return;
		}
	}
}

bool key_reader_next(struct key_reader *r, struct key_batch *b)
{
	b->count = 0;
	b->size = 0;
	r->batch_input = 0;
	while (!b->count && !*r->error) {
		if (r->files.fd < 0 && files_at_last(&r->files))
			break;
		if (r->files.fd < 0)
			open_next(r);
		else if (key_binary_size(r->options.format))
			take_binary(r, b);
		else
			take_text(r, b);
	}
	return b->count;
}

struct key_reader *key_reader_new(const struct key_options *o, u32 key_bits,
				  char *const *paths, size_t nr_paths)
{
	struct key_reader *r = cmd_alloc(1, sizeof(*r));

	r->options = *o;
	r->key_bits = o->format == KEYS_LINES ? 64 : key_bits;
	files_init(&r->files, paths, nr_paths);
	pipeline_init(&r->text, &r->options, r->key_bits);
	return r;
}

void key_reader_listen(struct key_reader *r, struct key_listener *l)
{
	r->listener = l;
}

void key_reader_free(struct key_reader *r)
{
	if (!r)
		return;
	pipeline_free(&r->text);
	files_close(&r->files);
	free(r);
}

const char *key_row_missing_end(const struct key_options *o, const char *row, size_t len)
{
	const bool mysql = o->quotes == QUOTES_MYSQL;
	const char *end = row + len;

	if (!len || key_binary_size(o->format))
		return "";
	/* A last backslash is ordinary, and must not escape the line end that it gets. */
	if (end[-1] != '\n' && end[-1] != '\r')
		return mysql && is_escaped(row, end) ? "\\\n" : "\n";
	if (!mysql || !is_escaped(row, end - (len > 1 && !memcmp(end - 2, "\r\n", 2) ? 2 : 1)))
		return "";
	/* The row's last line end is a part of its text. An LF would merge with a CR. */
	return end[-1] == '\r' ? "\r" : "\n";
}

void key_batch_init(struct key_batch *b, const struct key_reader *r, size_t room)
{
	*b = (struct key_batch){ .room = room, .keys = cmd_alloc(room, sizeof(u64)) };
	if (r->options.format == KEYS_LINES)
		b->data = cmd_alloc(BATCH_DATA_BYTES + KEY_MAX_STRING, 1);
	if (r->options.keep_rows) {
		b->rows = cmd_alloc(KEY_BATCH_ROWS_BYTES, 1);
		b->row_ends = cmd_alloc(room, sizeof(*b->row_ends));
	}
}

void key_batch_free(struct key_batch *b)
{
	free(b->keys);
	free(b->data);
	free(b->rows);
	free(b->row_ends);
}

const char *key_reader_error(const struct key_reader *r)
{
	return *r->error ? r->error : NULL;
}

u64 key_reader_done(const struct key_reader *r)
{
	const struct pipeline *p = &r->text;
	const bool as_stored = p->bytes.encoding == ENCODING_BYTES && !p->bytes.unpacker;

	return r->closed_bytes + bytes_progress(&p->bytes) -
	       (as_stored ? p->rows.end - p->rows.pos : 0);
}

u64 key_reader_total(const struct key_reader *r)
{
	return files_bytes(&r->files);
}

bool key_reader_reads(const struct key_reader *r, int fd)
{
	return files_have(&r->files, fd);
}

size_t key_reader_files(const struct key_reader *r)
{
	return r->files.count;
}

const struct pipeline *key_reader_stages(const struct key_reader *r)
{
	return &r->text;
}
