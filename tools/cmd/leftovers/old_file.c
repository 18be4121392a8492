// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Looking for keys in the file of --bad-rows, by the stages that read the input. */
#include <unistd.h>

#include "../keys/pipeline.h"
#include "old_file.h"

/* Text has these for layout, for colours and between columns. Other controls are binary. */
#define TEXT_CONTROLS	"\1\a\b\t\n\v\f\r\x1b\x1c\x1d\x1e\x1f"

static bool is_text(struct span row, const struct key_options *o)
{
	const char *p;

	for (p = row.start; p < row.end; p++) {
		if (!*p || ((u8)*p < ' ' && *p != *o->delimiter && !strchr(TEXT_CONTROLS, *p)))
			return false;
	}
	return true;
}

/* Unlike a run, this goes on after a row that is a fault, such as a wrong header. */
static struct old_file read_rows(struct pipeline *p, u64 excused)
{
	char *string = cmd_alloc(KEY_MAX_STRING, 1);
	enum rows_status status = ROWS_ROW;
	struct old_file old = {};
	enum row_kind kind;
	u64 rows = 0, key;
	struct row row;

	while (!old.later_key && !old.binary) {
		status = rows_next(&p->rows, &row, &p->notes);
		if (status == ROWS_HUNGRY) {
			rows_fill(&p->rows);
			continue;
		}
		if (status != ROWS_ROW || p->bytes.unpacker)
			break;
		old.binary = !is_text(row.text, p->key.options);
		kind = pipeline_take(p, &row, &key, string);
		rows += kind != ROW_OPEN;
		if (kind != ROW_KEY)
			continue;
		old.key_line = old.key_line ?: row.line;
		/* Where files were joined, a byte-order mark may be what made the first row bad. */
		old.later_key = rows > max_t(u64, excused, p->bytes.utf8_bom);
	}
	old.foreign = p->bytes.unpacker || (p->bytes.fault && !rows);
	old.binary |= p->bytes.encoding != ENCODING_BYTES;
	old.unread = status == ROWS_FAULT;
	free(string);
	return old;
}

static struct old_file read_file(int fd, const struct key_reader *reader, bool in_place,
				 u64 excused)
{
	const struct pipeline *input = key_reader_stages(reader);
	struct pipeline *p = cmd_alloc(1, sizeof(*p));
	struct old_file old;

	lseek(fd, 0, SEEK_SET);
	pipeline_init(p, input->key.options, input->key.key_bits);
	pipeline_start(p, fd, "");
	p->notes.doubted = U32_MAX;
	if (in_place) {
		p->columns = input->columns;
		p->columns.notes = &p->notes;
		p->columns.judge = key_judge(&p->key);
	}
	old = read_rows(p, excused);
	/* One column shows no separator, so later rows of the input may be cut in another way. */
	if (in_place && input->columns.first_columns < 2)
		old.later_key = false;
	pipeline_free(p);
	free(p);
	return old;
}

struct old_file old_file_read(int fd, const struct key_reader *reader)
{
	return read_file(fd, reader, false, 0);
}

struct old_file old_file_read_in_place(int fd, const struct key_reader *reader, u64 excused)
{
	return read_file(fd, reader, true, excused);
}
