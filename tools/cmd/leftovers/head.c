// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The skipped lines and header that sample and shard copy to their output. */
#include <linux/sizes.h>

#include "head.h"

#define HEAD_BYTES	SZ_16M

bool head_keep(struct head *h, struct span line, bool utf8_bom, struct notes *n)
{
	if (h->final)
		return true;
	if (!h->text) {
		h->text = cmd_alloc(HEAD_BYTES, 1);
		h->len = stpcpy(h->text, utf8_bom ? "\ufeff" : "") - h->text;
	}
	if (h->len + span_length(line) > HEAD_BYTES) {
		file_fault(n, "the skipped lines take over 16 MiB; lower --skip");
		return false;
	}
	memcpy(h->text + h->len, line.start, span_length(line));
	h->len += span_length(line);
	return true;
}

/* Spaces and quotes in a header do not move its columns. */
static bool same_header(const char *a, const char *a_end, const char *b, const char *b_end)
{
	for (;; a++, b++) {
		while (a < a_end && (*a == ' ' || *a == '"'))
			a++;
		while (b < b_end && (*b == ' ' || *b == '"'))
			b++;
		if (a == a_end || b == b_end || *a != *b)
			return a == a_end && b == b_end;
	}
}

bool head_settle(struct head *h, struct span header, bool named, struct notes *n)
{
	if (!h->final) {
		h->final = true;
		h->header_len = span_length(header);
		memcpy(h->header, header.start, h->header_len);
	}
	if (same_header(h->header, h->header + h->header_len, header.start, header.end))
		return true;
	if (named) {
		file_fault(n, "the header '%s' is not the first file's; %s", shown(header),
			   "give each kind of file its own run");
		return false;
	}
	cmd_warn("%s: the skipped '%s' is not the first file's, and is left out; %s", n->name,
		 shown(header), "check --skip, and that the columns agree");
	return true;
}
