// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab hash */
#include <unistd.h>
#include <linux/unaligned.h>

#include "core/function.h"
#include "parts.h"
#include "run.h"

/* A value, a tab, a binary key in decimal, and a line end. */
#define LINE_BYTES		(16 + 1)
#define LINE_WITH_INPUT_BYTES	(16 + 1 + 20 + 1)

enum { OPT_RAW = OPT_OWN, OPT_WITH_INPUT };

static const struct option options[] = {
	RUN_OPTIONS,
	SHORT_OPTION("o", OPT_OUT_BITS),
	PARTS_OPTIONS,
	FLAG_OPTION("with-input", OPT_WITH_INPUT),
	SHORT_FLAG("w", OPT_WITH_INPUT),
	FLAG_OPTION("raw", OPT_RAW),
	{}
};

static const char help[] =
	"Usage: dtab hash [OPTION]... [FILE]...\n"
	"Print the hash of each key, in hex and in input order. With no FILE, or for -,\n"
	"read standard input. With no seed, --function or --device, draw a seed and name\n"
	"it on standard error. A bad key stops the run after the hashes of those before.\n"
	"\n"
	"  --buckets N      print the key's bucket instead, from 0 to N - 1\n"
	"  --weights LIST   the same for unequal buckets, such as 80,10,10\n"
	"  --with-input     follow each value by a tab and its row\n"
	"  --raw            write little-endian binary instead of hex\n"
	"\n"
	RUN_HELP;

/* @binary_size is that of a key, if the rows are binary. */
struct printer {
	struct sink sink;
	struct parts parts;
	size_t binary_size;
	struct spread spread;
};

/* Eight hex digits at once: a nibble to each byte, then past '9' for those above 9. */
static char *put_hex32(char *out, u32 value)
{
	const u64 ones = 0x0101010101010101ULL;
	u64 x = value;

	x = (x | x << 16) & 0x0000ffff0000ffffULL;
	x = (x | x << 8) & 0x00ff00ff00ff00ffULL;
	x = (x | x << 4) & 0x0f * ones;
	x += '0' * ones + ((x + 6 * ones) >> 4 & ones) * ('a' - '9' - 1);
	put_unaligned_le64(__builtin_bswap64(x), out);
	return out + 8;
}

static char *put_decimal(char *out, u64 value)
{
	char digits[20], *first = digits + sizeof(digits);

	do {
		*--first = '0' + value % 10;
	} while (value /= 10);
	return mempcpy(out, first, digits + sizeof(digits) - first);
}

static char *put_row(char *out, const struct printer *p, const struct key_batch *b, size_t i)
{
	size_t len;
	const char *row = key_batch_row(b, i, &len);

	*out++ = '\t';
	if (p->binary_size)
		return put_decimal(out, len == sizeof(u32) ? get_unaligned_le32(row) :
							     get_unaligned_le64(row));
	len -= len && row[len - 1] == '\n';
	len -= len && row[len - 1] == '\r';
	return mempcpy(out, row, len);
}

static void format_text(const struct sink *sink, struct hashed *h)
{
	const struct printer *p = container_of(sink, struct printer, sink);
	const struct parts parts = p->parts;
	const u32 bits = h->bits;
	char *out = h->scratch;
	size_t i;

	for (i = 0; i < h->batch.count; i++) {
		u64 hash = dtab_get(h->hashes, i, bits);

		if (parts.count)
			out = put_decimal(out, part_of(&parts, hash, bits));
		else
			out = put_hex32(bits == 64 ? put_hex32(out, hash >> 32) : out, hash);
		if (h->batch.rows)
			out = put_row(out, p, &h->batch, i);
		*out++ = '\n';
	}
	h->out = h->scratch;
	h->out_len = out - h->scratch;
}

static void format_raw(const struct sink *sink, struct hashed *h)
{
	const size_t to_swap = htole32(1) == 1 ? 0 : h->batch.count;
	size_t i;

	for (i = 0; i < to_swap; i++)
		dtab_put(h->hashes, i, h->bits,
			 le64toh(dtab_get(h->hashes, i, h->bits)) >> (64 - h->bits));
	h->out = h->hashes;
	h->out_len = h->batch.count * (h->bits / 8);
}

static void print(struct sink *sink, const struct hashed *h)
{
	struct printer *p = container_of(sink, struct printer, sink);

	if (p->parts.count)
		dtab_spread_glance(&p->spread, h->hashes, h->bits, h->batch.count);
	write_output(h->out, h->out_len);
}

int cmd_hash(int argc, char **argv)
{
	struct printer p = { { LINE_BYTES, format_text, print } };
	struct run run = {};
	bool raw = false;
	int opt, status;

	while ((opt = next_option(argc, argv, FUNCTION_LETTERS, options, help)) != -1) {
		if (opt == OPT_RAW)
			raw = true;
		else if (opt == OPT_WITH_INPUT)
			run.keys.keep_rows = true;
		else if (!parts_option(&p.parts, opt, optarg, U32_MAX))
			run_option(&run, opt, optarg);
	}
	if (raw && (p.parts.count || run.keys.keep_rows))
		cmd_usage_error("--raw writes bare hashes; %s",
				"leave out --buckets, --weights and --with-input");
	if (raw && isatty(STDOUT_FILENO))
		cmd_warn("--raw writes binary to this terminal; send it to a file or a pipe");
	if (raw)
		p.sink = (struct sink){ 0, format_raw, print };
	if (run.keys.keep_rows)
		p.sink.key_bytes = LINE_WITH_INPUT_BYTES;
	p.binary_size = key_binary_size(run.keys.format);
	status = run_open(&run, argc, argv);
	if (!status) {
		parts_warn(&p.parts, &run.hasher.info);
		status = run_into(&run, &p.sink, "hashing");
		warn_if_picked(dtab_picked_for_shards(&p.spread, parts_fineness(&p.parts)));
	}
	parts_free(&p.parts);
	return status;
}
