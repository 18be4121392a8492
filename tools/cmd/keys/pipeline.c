// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The stages that read one text file, joined together. */
#include "bytes/formats.h"
#include "pipeline.h"

void pipeline_init(struct pipeline *p, const struct key_options *o, u32 key_bits)
{
	bytes_init(&p->bytes);
	rows_init(&p->rows, &p->bytes, o->keep_rows);
	p->key = (struct key_maker){ o, key_bits, &p->notes };
}

void pipeline_free(struct pipeline *p)
{
	rows_free(&p->rows);
	bytes_free(&p->bytes);
}

void pipeline_start(struct pipeline *p, int fd, const char *name)
{
	const struct key_options *o = p->key.options;

	p->notes = (struct notes){ name };
	/* Within a number, a stray CR leaves text that is refused or was never one key. */
	if (!key_is_string(o) && !o->nr_fields)
		p->notes.doubted = BIT(DOUBT_LINE_ENDS);
	bytes_start(&p->bytes, fd);
	rows_start(&p->rows);
	columns_start(&p->columns, o, key_judge(&p->key), &p->notes);
}

enum row_kind pipeline_take(struct pipeline *p, const struct row *row, u64 *key, char *string)
{
	struct picked picked;
	enum row_kind kind;

	if (row->line == 1 && !row->joined) {
		doubt_format(&p->notes, row->text.start, p->rows.end - row->text.start);
		if (is_bare_utf16(row->text))
			return file_fault(&p->notes, "the file looks like UTF-16 without a BOM; %s",
					  "save it as UTF-8");
	}
	p->key.string = string;
	kind = columns_take(&p->columns, row, &picked);
	if (kind == ROW_OPEN) {
		rows_join(&p->rows, row, &p->columns.guess.dialect);
		return kind;
	}
	if (kind == ROW_KEY)
		kind = key_make(&p->key, &picked, &p->columns.wanted, row->line, key);
	if (kind == ROW_KEY)
		columns_accept(&p->columns, row, &picked);
	rows_done(&p->rows, row);
	if (p->rows.first_lone_cr)
		rows_doubt_line_ends(&p->rows, &p->notes);
	return kind;
}

void pipeline_end(struct pipeline *p)
{
	rows_doubt_line_ends(&p->rows, &p->notes);
	bytes_doubt_end(&p->bytes, &p->notes, p->rows.line);
	comments_doubt_end(&p->columns);
}
