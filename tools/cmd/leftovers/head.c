// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The skipped lines and header that sample and shard copy to their output. */
#include <linux/sizes.h>

#include "head.h"

#define HEAD_BYTES	SZ_16M

bool head_keep(struct head *h, const struct other_row *row, struct notes *n)
{
	const struct span line = row->bytes;
	const size_t before = h->len;

	if (h->final)
		return true;
	h->text = h->text ?: cmd_alloc(HEAD_BYTES, 1);
	if (!h->len)
		h->len = stpcpy(h->text, row->after_bom ? "\ufeff" : "") - h->text;
	if (h->len + span_length(line) > HEAD_BYTES) {
		file_fault(n, FLAW_FILE, "the skipped lines take over 16 MiB; lower --skip");
		return false;
	}
	memcpy(h->text + h->len, line.start, span_length(line));
	h->len += span_length(line);
	h->held = row->kind == ROW_HELD ? h->len - before : 0;
	return true;
}

void head_drop_held(struct head *h)
{
	if (h->final)
		return;
	h->len -= h->held;
	h->held = 0;
}

/* Copies @header without its spaces and quotes, which do not move its columns. */
static struct span bare(struct span header, char text[KEY_HEADER_BYTES])
{
	char *out = text;

	for (; header.start < header.end; header.start++) {
		if (*header.start != ' ' && *header.start != '"')
			*out++ = *header.start;
	}
	return (struct span){ text, out };
}

static bool same_header(const struct head *h, struct span header)
{
	char a[KEY_HEADER_BYTES], b[KEY_HEADER_BYTES];

	return text_same_letters(bare((struct span){ h->header, h->header + h->header_len }, a),
				 bare(header, b));
}

bool head_settle(struct head *h, struct span header, bool named, struct notes *n)
{
	if (!h->final) {
		h->final = true;
		h->header_len = span_length(header);
		memcpy(h->header, header.start, h->header_len);
	}
	if (same_header(h, header))
		return true;
	if (named) {
		file_fault(n, FLAW_FILE, "the header '%s' is not the first file's; %s",
			   shown(header), "give each kind of file its own run");
		return false;
	}
	cmd_warn("%s: the skipped '%s' is not the first file's, and is left out; %s", n->name,
		 shown(header), "check --skip, and that the columns agree");
	return true;
}
