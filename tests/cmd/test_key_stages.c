// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Each stage of the key reader by itself, with plain stand-ins for its neighbours. */
#include <unistd.h>
#include <zlib.h>

#include "tools/cmd/keys/columns/columns.h"
#include "tools/cmd/keys/key/key.h"
#include "tap.h"

static struct notes notes = { "test", U32_MAX };

/* @string with the padding that all text has. It lasts for the next few calls. */
static struct span padded(const char *string)
{
	static char texts[8][128];
	static size_t turn;
	char *text = memset(texts[turn++ % ARRAY_SIZE(texts)], 0, sizeof(*texts));

	return span_of(strcpy(text, string));
}

static bool is(struct span text, const char *string)
{
	return span_is(text, string, strlen(string));
}

static struct key_options with_fields(int opt, const char *list)
{
	struct key_options o = {};

	key_option(&o, opt, list);
	key_options_finish(&o);
	return o;
}

/* Whether a file of these bytes gives @text, and then a fault that has @cause, or none. */
static bool decodes(const void *file, size_t len, const char *text, const char *cause)
{
	char *start = cmd_alloc(2, BYTES_MOST), *end = start;
	struct bytes b;
	int ends[2];
	bool right;

	if (pipe(ends) || write_all(ends[1], file, len) || close(ends[1]))
		abort();
	bytes_init(&b);
	bytes_start(&b, ends[0]);
	while (!bytes_ended(&b))
		end = bytes_read(&b, end);
	right = is((struct span){ start, end }, text) &&
		(cause ? b.fault && strstr(b.fault, cause) : !b.fault);
	bytes_free(&b);
	close(ends[0]);
	free(start);
	return right;
}

static void test_bytes(void)
{
	u8 utf16[] = "\xff\xfe\xe9\0\n", packed[64];
	z_stream z = { utf16, sizeof(utf16), .next_out = packed, sizeof(packed) };

	tap_ok(decodes("\ufeffa\r", 5, "a\r", NULL), "bytes: UTF-8 loses its mark");
	tap_ok(decodes(utf16, 6, "\u00e9\n", NULL), "bytes: UTF-16 becomes UTF-8");
	tap_ok(decodes(utf16, 5, "\u00e9", "inside a character"), "bytes: half a unit is a fault");
	deflateInit2(&z, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
	deflate(&z, Z_FINISH);
	deflateEnd(&z);
	tap_ok(decodes(packed, z.total_out, "\u00e9\n", NULL), "bytes: unpacked, then decoded");
	tap_ok(decodes(packed, z.total_out - 1, "\u00e9\n", "ends early"), "bytes: a cut archive");
}

static enum rows_status next(struct rows *r, struct row *row)
{
	enum rows_status status;

	while ((status = rows_next(r, row, &notes)) == ROWS_HUNGRY)
		rows_fill(r);
	return status;
}

static bool gives(struct rows *r, struct row *row, const char *text, u64 line, size_t end_bytes)
{
	return next(r, row) == ROWS_ROW && is(row->text, text) && row->line == line &&
	       row->end == row->text.end + end_bytes;
}

static void test_rows(void)
{
	const struct dialect commas = { ',' };
	struct bytes b;
	struct rows r;
	struct row row;

	bytes_init(&b);
	bytes_start_text(&b, padded("a\r\n\rb,\"c\n\"\"\nd\",e\nf\n\"g\nh"));
	rows_init(&r, &b, true);
	tap_ok(gives(&r, &row, "a", 1, 2) && gives(&r, &row, "", 2, 1), "rows: each line end");
	tap_ok(gives(&r, &row, "b,\"c", 3, 1), "rows: a row comes first as one line");
	rows_join(&r, &row, &commas);
	tap_ok(gives(&r, &row, "b,\"c\n\"\"\nd\",e", 3, 1) && row.joined, "rows: and then whole");
	tap_ok(gives(&r, &row, "f", 6, 1) && gives(&r, &row, "\"g", 7, 1), "rows: lines count on");
	rows_join(&r, &row, &commas);
	tap_ok(next(&r, &row) == ROWS_FAULT && notes.flaw == FLAW_QUOTE, "rows: an open quote");
	rows_free(&r);
	bytes_free(&b);
}

/* pick() has a quick way for plain cells. It must cut as the dialect's plain definition does. */
static bool picks_as_cut(struct span text, const struct dialect *d)
{
	static const struct wanted w = { 3, { { 2, 1 }, { 2, 2 }, { 4, 0 } } };
	struct cutter c = { text, .more = true };
	struct picked p;
	u32 found = 0, i;

	pick(text, d, &w, &p);
	while (c.more) {
		const struct span cell = next_cell(&c, d);

		for (i = 0; i < w.count; i++) {
			found += w.at[i].column == c.column;
			if (w.at[i].column == c.column &&
			    memcmp(&p.cell[w.at[i].field], &cell, sizeof(cell)))
				return false;
		}
	}
	return p.columns == c.column && p.found == found && p.unclosed == c.unclosed &&
	       p.commented == c.commented && !!p.next.start == (c.column > 4);
}

static void test_pick(void)
{
	uint64_t random = 1;
	bool same = true;
	char line[48];
	u32 round, i;

	for (round = 0; round < 100000; round++) {
		const struct dialect d = {
			",\t #"[round % 4], .quotes = round / 32 % (QUOTES_NONE + 1),
			.comments_from = round & 8 ? 4 : 0,
		};
		const u32 len = tap_random(&random) % sizeof(line);

		for (i = 0; i < len; i++)
			line[i] = "a\\-\xac,,\t\" #"[tap_random(&random) % (round & 16 ? 10 : 7)];
		line[len] = 0;
		same &= picks_as_cut(padded(line), &d);
	}
	tap_ok(same, "columns: random rows are picked as they are cut");
}

/* Stand in for the key: anything that starts with a digit is one. */
static bool starts_with_digit(struct span text)
{
	return is_digit(*text.start);
}

static bool fits(void *context, const struct picked *p, u64 *key)
{
	*key = *p->cell[0].start;
	return starts_with_digit(p->cell[0]);
}

static const struct judge judge = { fits, starts_with_digit };

static enum row_kind take(struct columns *c, u64 line, const char *text, struct picked *p)
{
	const struct span span = padded(text);

	return columns_take(c, &(struct row){ span, span.end + 1, line }, p);
}

static void test_columns(void)
{
	const struct key_options o = with_fields(OPT_FIELD, "id");
	struct columns c;
	struct picked p;

	columns_start(&c, &o, judge, &notes);
	tap_ok(take(&c, 1, "# a note", &p) == ROW_COMMENT && take(&c, 2, "n;ID", &p) == ROW_HEAD,
	       "columns: a comment, then the header");
	tap_ok(take(&c, 3, "a,b; 7", &p) == ROW_KEY && is(p.cell[0], "7"), "columns: a row");
	tap_ok(take(&c, 4, ";", &p) == ROW_EMPTY && take(&c, 5, "N;id", &p) == ROW_REPEAT,
	       "columns: an empty row, and the header again");
	tap_ok(take(&c, 6, "a", &p) == ROW_BAD && take(&c, 7, "a;b;7", &p) == ROW_BAD,
	       "columns: too few and too many");
	tap_ok(take(&c, 8, "\"a;7", &p) == ROW_OPEN, "columns: a row that goes on");
	tap_ok(take(&c, 9, "id;n", &p) == ROW_FAULT, "columns: another header");
}

/* The separator that @row shows for column 2, or -1. */
static int guessed(const char *row)
{
	const struct key_options o = with_fields(OPT_FIELD, "2");
	const struct wanted w = { 1, { { 2, 0 } } };
	struct guess g;

	guess_start(&g, &o);
	return guess_from_row(&g, padded(row), &w, &judge) ? g.dialect.separator : -1;
}

static void test_guess(void)
{
	tap_ok(guessed("a,1") == ',' && guessed("a,b;1") == ';' && guessed("a;b\t1") == '\t',
	       "guess: tab, then semicolon, then comma");
	tap_ok(!guessed("1") && !guessed("\"a,1\""), "guess: one column shows nothing");
	tap_ok(guessed("a,1,b;2") < 0, "guess: two separators that give two keys");
}

/* Whether @cells, in the order of the key, give the @len bytes of @key, or are bad for 0. */
static bool makes(int opt, const char *list, const char *const *cells, const char *key, size_t len)
{
	const struct key_options o = with_fields(opt, list);
	struct key_maker m = { &o, 64, &notes, cmd_alloc(KEY_MAX_STRING, 1) };
	struct picked p = { padded("") };
	struct wanted w = {};
	enum row_kind kind;
	bool right;
	u64 got;

	for (; w.count < o.nr_fields; w.count++) {
		w.at[w.count] = (struct wanted_column){ w.count + 1, w.count };
		p.cell[w.count] = padded(cells[w.count]);
	}
	kind = key_make(&m, &p, &w, 1, &got);
	right = len ? kind == ROW_KEY && got == len && !memcmp(m.string, key, len) :
		      kind == ROW_BAD;
	free(m.string);
	return right;
}

#define CELLS(...)	((const char *const []){ __VA_ARGS__ })
#define V6(last)	"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0" last

static void test_key(void)
{
	tap_ok(makes(OPT_FIELD, "1:u16,2", CELLS("'258'", "\"a\""), "\1\2\0\0\0\1a", 7),
	       "key: a list of typed columns");
	tap_ok(makes(OPT_FLOW, "1,2,3,4,5", CELLS("::2", "::1", "3", "4", "UDP"),
		     V6("\1") V6("\2") "\0\4\0\3\21", 37), "key: a flow");
	tap_ok(makes(OPT_FIELD, "1:u8", CELLS("256"), "", 0) && notes.flaw == FLAW_VALUE &&
	       makes(OPT_FIELD, "1:u8", CELLS("NULL"), "", 0) && notes.flaw == FLAW_NO_VALUE &&
	       makes(OPT_FIELD, "1:u8", CELLS("port"), "", 0) && notes.flaw == FLAW_LAYOUT,
	       "key: a wrong value, no value, and other text");
}

int main(void)
{
	test_bytes();
	test_rows();
	test_pick();
	test_columns();
	test_guess();
	test_key();
	return tap_done();
}
