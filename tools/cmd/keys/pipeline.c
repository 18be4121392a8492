// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The stages that read one text file, joined together. */
#include "bytes/formats.h"
#include "pipeline.h"

void pipeline_init(struct pipeline *p, const struct key_options *o, u32 key_bits)
{
	bytes_init(&p->bytes);
	rows_init(&p->rows, &p->bytes, o->keep_rows || o->bad_rows);
	p->key = (struct key_maker){ o, key_bits, &p->notes };
	p->key.values = cmd_alloc(KEY_MAX_LINE + TEXT_PADDING, 1);
}

void pipeline_free(struct pipeline *p)
{
	free(p->key.values);
	rows_free(&p->rows);
	bytes_free(&p->bytes);
}

void pipeline_start(struct pipeline *p, int fd, const char *name)
{
	const struct key_options *o = p->key.options;

	p->notes = (struct notes){ name };
	/* In a plain list of numbers, a CR is always taken for a line end without a warning. */
	if (!key_is_string(o) && !o->nr_fields)
		p->notes.doubted = BIT(DOUBT_LINE_ENDS);
	p->json = key_is_whole_line(o) ? JSON_NONE : JSON_UNKNOWN;
	bytes_start(&p->bytes, fd);
	rows_start(&p->rows, o->quotes);
	columns_start(&p->columns, o, key_judge(&p->key), &p->notes);
}

static __always_inline enum row_kind take(struct pipeline *p, const struct row *row, u64 *key)
{
	struct picked picked;
	enum row_kind kind = columns_take(&p->columns, row, &picked);

	if (kind == ROW_KEY)
		kind = key_make(&p->key, &picked, &p->columns.wanted, row->line, key);
	if (kind == ROW_KEY)
		columns_accept(&p->columns, row, &picked);
	else if (kind == ROW_BAD)
		columns_reject(&p->columns, row);
	return kind;
}

/* The first line also shows what kind of file it is. */
static noinline enum row_kind take_first(struct pipeline *p, const struct row *row, u64 *key)
{
	enum row_kind kind;

	doubt_format(&p->notes, row->text.start, p->rows.end - row->text.start);
	if (is_bare_utf16(row->text))
		return file_fault(&p->notes, FLAW_FILE,
				  "the file looks like UTF-16 without a BOM; save it as UTF-8");
	kind = take(p, row, key);
	if (kind == ROW_BAD || kind == ROW_FAULT)
		return guess_from_resaved_sep_line(&p->columns.guess, row->text) ? ROW_HEAD : kind;
	if (kind == ROW_KEY && p->key.options->nr_fields && resaved_separator(row->text))
		doubt(&p->notes, DOUBT_SEP_LINE, 1, "'%s' is taken as a row; %s", shown(row->text),
		      "name the columns, or drop it and any header with --skip");
	return kind;
}

enum row_kind pipeline_take(struct pipeline *p, const struct row *row, u64 *key, char *string)
{
	enum row_kind kind;

	if (unlikely(p->json == JSON_UNKNOWN) && row->line > p->key.options->skip) {
		p->json = json_of(row->text);
		/* Those remedies would not help. */
		if (pipeline_has_json(p))
			p->notes.doubted |= BIT(DOUBT_SEPARATOR) | BIT(DOUBT_HEADER) |
					    BIT(DOUBT_QUOTES) | BIT(DOUBT_CUT);
	}
	p->key.string = string;
	kind = row->line == 1 && !row->joined ? take_first(p, row, key) : take(p, row, key);
	if (kind == ROW_OPEN) {
		rows_join(&p->rows, row, &p->columns.guess.dialect);
		return kind;
	}
	if (unlikely(pipeline_has_json(p)) && kind == ROW_KEY && !doubted(&p->notes, DOUBT_JSON))
		doubt(&p->notes, DOUBT_JSON, 0, "%s",
		      json_fault((char [KEY_FAULT_BYTES]) {}, p->json, p->key.options));
	rows_done(&p->rows, row);
	if (p->rows.first_lone_cr)
		rows_doubt_line_ends(&p->rows, &p->notes);
	return kind;
}

void pipeline_end(struct pipeline *p)
{
	rows_doubt_line_ends(&p->rows, &p->notes);
	bytes_doubt_end(&p->bytes, &p->notes, p->rows.line);
	columns_end(&p->columns);
}
