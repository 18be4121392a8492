// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a command does with the rows that give no key. */
#include <inttypes.h>

#include "leftovers.h"

static struct leftovers *leftovers_of(struct key_listener *listener)
{
	return container_of(listener, struct leftovers, listener);
}

/* The line that was held for the header has turned out to be a comment. */
static void drop_held(struct leftovers *l)
{
	l->count[ROW_COMMENT] += l->count[ROW_HELD];
	l->count[ROW_HELD] = 0;
	head_drop_held(&l->head);
}

static bool other_row(struct key_listener *listener, const struct other_row *row, struct notes *n)
{
	struct leftovers *l = leftovers_of(listener);
	const bool for_head = row->kind == ROW_HEAD || row->kind == ROW_HELD;

	if (for_head)
		drop_held(l);
	l->count[row->kind]++;
	if (row->kind == ROW_BAD)
		return bad_rows_add(row, n);
	return !for_head || !l->options->copying || head_keep(&l->head, row, n);
}

static bool head_over(struct key_listener *listener, struct span header, bool has_keys,
		      struct notes *n)
{
	struct leftovers *l = leftovers_of(listener);

	if (has_keys && !bad_rows_before_keys(n))
		return false;
	if (!has_keys)
		drop_held(l);
	l->count[ROW_HELD] = 0;
	/* A file without keys matters only if it has given the head. */
	if (!l->options->copying || (!has_keys && (!l->head.len || l->head.final)))
		return true;
	return head_settle(&l->head, header, l->options->named, n);
}

static bool flush(struct key_listener *listener, struct notes *n)
{
	return bad_rows_flush(n);
}

int leftovers_start(struct leftovers *l, const struct key_options *o, struct key_reader *reader,
		    const char *seed_file)
{
	*l = (struct leftovers){ { other_row, head_over, flush }, o };
	key_reader_listen(reader, &l->listener);
	return o->bad_rows ? bad_rows_open(o, reader, seed_file) : 0;
}

int leftovers_finish(struct leftovers *l)
{
	static const char *const names[] = {
		[ROW_EMPTY] = "empty row", [ROW_COMMENT] = "comment",
		[ROW_REPEAT] = "repeated header",
	};
	char text[160], *end = text;
	int i;

	if (bad_rows_settle())
		return EXIT_FAILURE;
	for (i = ROW_EMPTY; i <= ROW_REPEAT; i++) {
		if (l->count[i] && (l->options->copying || i == ROW_REPEAT))
			end += sprintf(end, "%s%" PRIu64 " %s%s", end == text ? "" : ", ",
				       l->count[i], names[i], l->count[i] > 1 ? "s" : "");
	}
	if (end != text)
		cmd_note("left out %s", text);
	return 0;
}

void leftovers_free(struct leftovers *l)
{
	free(l->head.text);
}
