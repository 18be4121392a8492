// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a command does with the rows that give no key. */
#include <inttypes.h>

#include "leftovers.h"

static bool other_row(struct key_listener *listener, enum row_kind kind, struct span row, u64 line,
		      bool utf8_bom, struct notes *n)
{
	struct leftovers *l = container_of(listener, struct leftovers, listener);

	l->count[kind]++;
	return kind != ROW_HEAD || !l->options->copying || head_keep(&l->head, row, utf8_bom, n);
}

static bool head_over(struct key_listener *listener, struct span header, bool has_keys,
		      struct notes *n)
{
	struct leftovers *l = container_of(listener, struct leftovers, listener);

	/* A file without keys matters only if it has given the head. */
	if (!l->options->copying || (!has_keys && (!l->head.len || l->head.final)))
		return true;
	return head_settle(&l->head, header, l->options->named, n);
}

void leftovers_start(struct leftovers *l, const struct key_options *o, struct key_reader *reader)
{
	*l = (struct leftovers){ { other_row, head_over }, o };
	key_reader_listen(reader, &l->listener);
}

void leftovers_report(const struct leftovers *l)
{
	static const char *const names[] = {
		[ROW_EMPTY] = "empty row", [ROW_COMMENT] = "comment",
		[ROW_REPEAT] = "repeated header",
	};
	char text[160], *end = text;
	int i;

	for (i = ROW_EMPTY; i <= ROW_REPEAT; i++) {
		if (l->count[i] && (l->options->copying || i == ROW_REPEAT))
			end += sprintf(end, "%s%" PRIu64 " %s%s", end == text ? "" : ", ",
				       l->count[i], names[i], l->count[i] > 1 ? "s" : "");
	}
	if (end != text)
		cmd_note("left out %s", text);
}

void leftovers_free(struct leftovers *l)
{
	free(l->head.text);
}
