/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the stages have to say about a file: the fate of a row, faults and warnings. */
#ifndef _DTAB_CMD_KEYS_NOTES_H
#define _DTAB_CMD_KEYS_NOTES_H

#include "text.h"

#define KEY_FAULT_BYTES	1024

enum row_kind {
	ROW_KEY,
	ROW_HEAD,	/* a skipped line or the header */
	ROW_HELD,	/* a # line that is the header, unless a %ROW_HEAD follows */
	ROW_EMPTY,
	ROW_COMMENT,
	ROW_REPEAT,	/* the header again */
	ROW_BAD,	/* it should have a key, and has none */
	ROW_OPEN,	/* it goes on in the next line */
	ROW_FAULT,	/* the file cannot be read any further */
};

/* Each kind of warning is given once for a file. */
enum doubt {
	DOUBT_FORMAT, DOUBT_JOINED, DOUBT_LINE_ENDS, DOUBT_SEPARATOR, DOUBT_SEP_LINE, DOUBT_HIDDEN,
	DOUBT_NOT_UTF8, DOUBT_MARK, DOUBT_SPACE, DOUBT_DECOMPOSED, DOUBT_QUOTES, DOUBT_CUT,
	DOUBT_HEADER, DOUBT_PROTOCOL, DOUBT_JSON, DOUBT_ORNAMENT, DOUBT_ARCHIVE, DOUBT_ESCAPES,
	DOUBT_NULL,
};

/* What is wrong with a row. It tells advice/ which remedies are worth a try. */
enum flaw {
	FLAW_VALUE,	/* it is data, but wrong or ambiguous */
	FLAW_NO_VALUE,	/* its key is empty, or a word such as NULL */
	FLAW_LAYOUT,	/* it may be a title or a header, or have another separator */
	FLAW_QUOTE,	/* it opens a quote that nothing closes */
	FLAW_FILE,	/* no option can help */
};

/**
 * struct notes - those on one file
 * @name: the file's, fit to print
 * @doubted: a bit for each &enum doubt that needs no more warning
 * @fault: after %ROW_BAD or %ROW_FAULT, "cause; remedy". No remedy has a "; " in it.
 * @flaw: its kind
 */
struct notes {
	const char *name;
	u32 doubted;
	char fault[KEY_FAULT_BYTES];
	enum flaw flaw;
};

/* Returns @kind. */
__printf(4, 5) enum row_kind set_fault(struct notes *n, enum row_kind kind, enum flaw flaw,
				       const char *fmt, ...);
#define file_fault(n, ...)	set_fault(n, ROW_FAULT, __VA_ARGS__)
#define bad_row(n, ...)		set_fault(n, ROW_BAD, __VA_ARGS__)

/* The length of the fault's cause. */
size_t fault_cause(const struct notes *n);

/*
 * Warns of input that is read as documented, but probably not as it was meant. The
 * keys stay as they are, because a seeded command line keeps its output. @line may be 0.
 */
__printf(4, 5) void doubt(struct notes *n, enum doubt kind, u64 line, const char *fmt, ...);

static inline bool doubted(const struct notes *n, enum doubt kind)
{
	return n->doubted & BIT(kind);
}

/* Ends each remedy that changes the keys, and so the rows that a seed picks. */
#define EVERYWHERE	", which picks other keys, so every other file needs it too"
#define IF_JOINED	"if files were joined, name each of them instead"

#endif /* _DTAB_CMD_KEYS_NOTES_H */
