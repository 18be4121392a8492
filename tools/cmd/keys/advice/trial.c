// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reading the start of a file again with other options. */
#include "trial.h"

struct trial *trial_new(struct bytes *bytes, u32 key_bits)
{
	struct trial *t = cmd_alloc(1, sizeof(*t));

	t->text = bytes_sample(bytes);
	t->is_all = bytes_sample_is_all(bytes);
	t->string = cmd_alloc(KEY_MAX_STRING, 1);
	pipeline_init(&t->pipeline, &t->options, key_bits);
	return t;
}

void trial_free(struct trial *t)
{
	pipeline_free(&t->pipeline);
	free(t->string);
	free(t);
}

struct outcome trial_run(struct trial *t, const struct key_options *o, bool briefly)
{
	struct pipeline *p = &t->pipeline;
	struct outcome out = {};
	enum rows_status status;
	enum row_kind kind;
	struct row row;
	u64 key;

	t->options = *o;
	pipeline_start(p, -1, "");
	bytes_start_text(&p->bytes, t->text);
	/* A trial gives no warnings. */
	p->notes.doubted = U32_MAX;
	while (!out.fault && !(briefly && out.starts_badly)) {
		status = rows_next(&p->rows, &row, &p->notes);
		if (status == ROWS_HUNGRY) {
			rows_fill(&p->rows);
			continue;
		}
		if (status != ROWS_ROW) {
			/* A quote may close after the text ends. */
			out.fault = status == ROWS_FAULT && t->is_all;
			break;
		}
		kind = pipeline_take(p, &row, &key, t->string);
		if (kind == ROW_KEY && !out.keys)
			out.first_key = row.line;
		out.keys += kind == ROW_KEY;
		out.bad += kind == ROW_BAD;
		out.starts_badly |= kind == ROW_BAD && !out.keys && p->notes.flaw == FLAW_LAYOUT;
		out.fault = kind == ROW_FAULT;
	}
	out.has_header = t->options.named && p->columns.wanted.count;
	return out;
}
