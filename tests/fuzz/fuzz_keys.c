// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The key reader. Three bytes choose the options, and the rest is the file. Its
 * keys and its error must not depend on how reads and batches cut it, nor on
 * its packing, encoding and line ends, and must be those that libc finds in it.
 */
#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "../../tools/cmd/keys/bytes/formats.h"
#include "../../tools/cmd/keys/keys.h"
#include "core/function.h"
#include "fuzz.h"

#define MAX_FILE	4096
#define WHOLE		MAX_FILE
#define LONG_WAIT_MS	10

struct run {
	struct key_options options;
	u32 key_bits;
};

struct outcome {
	u64 keys[MAX_FILE];
	char data[32 * MAX_FILE], rows[2 * MAX_FILE];
	size_t count, size, rows_size;
	char error[2048];
};

/* Standard input, by the linker's --wrap. */
static struct input file;
static size_t most_per_read;

typeof(read) __real_read, __wrap_read;
typeof(poll) __real_poll, __wrap_poll;
typeof(cmd_warn) __wrap_cmd_warn;

void __wrap_cmd_warn(const char *fmt, ...)
{
}

/* The input pauses now and then, but never for long. A packed file comes through a real pipe. */
int __wrap_poll(struct pollfd *fds, nfds_t n, int timeout)
{
	if (fds->fd != STDIN_FILENO)
		return __real_poll(fds, n, timeout > LONG_WAIT_MS ? -1 : timeout);
	return timeout < 0 || timeout > LONG_WAIT_MS || file.size % 3 != 1;
}

ssize_t __wrap_read(int fd, void *buf, size_t len)
{
	if (fd != STDIN_FILENO)
		return __real_read(fd, buf, len);
	assert(len);
	len = min(len, most_per_read);
	len = min(len, file.size);
	memcpy(buf, file.data, len);
	file.data += len;
	file.size -= len;
	return len;
}

/* Reads take at most @step bytes, and batches hold at most @step keys. */
static void read_all(const struct run *run, struct input in, size_t step, struct outcome *out)
{
	struct key_reader *r = key_reader_new(&run->options, run->key_bits, NULL, 0);
	struct key_batch b;
	size_t i, size;

	file = in;
	most_per_read = step;
	out->count = 0;
	out->size = 0;
	out->rows_size = 0;
	key_batch_init(&b, r, step);
	while (key_reader_next(r, &b)) {
		assert(b.count && b.count <= b.room);
		for (i = 0, size = 0; i < b.count; i++) {
			out->keys[out->count] = dtab_get(b.keys, i, run->key_bits);
			size += out->keys[out->count++];
		}
		assert(b.size == (b.data ? size : 0));
		memcpy(out->data + out->size, b.data ?: "", b.size);
		out->size += b.size;
		size = b.rows ? b.row_ends[b.count - 1] : 0;
		if (out->rows_size + size <= sizeof(out->rows))
			memcpy(out->rows + out->rows_size, b.rows ?: "", size);
		out->rows_size += size;
	}
	assert(!key_reader_next(r, &b));
	assert(key_reader_error(r) || key_reader_done(r) == in.size ||
	       is_packed(in.data, in.size));
	snprintf(out->error, sizeof(out->error), "%s", key_reader_error(r) ?: "");
	key_batch_free(&b);
	key_reader_free(r);
}

/* Saved another way, a file has other rows, and a message that shows a line end differs. */
static void assert_same(const struct run *run, struct input in, size_t step, bool resaved,
			const struct outcome *want)
{
	static struct outcome got;

	read_all(run, in, step, &got);
	assert(got.count == want->count && !memcmp(got.keys, want->keys, got.count * sizeof(u64)));
	assert(got.size == want->size && !memcmp(got.data, want->data, got.size));
	if (resaved && (strstr(got.error, "\\x0") || strstr(want->error, "\\x0")))
		assert(*got.error && *want->error);
	else
		assert(!strcmp(got.error, want->error));
	assert(resaved || (got.rows_size == want->rows_size &&
			   !memcmp(got.rows, want->rows, min(got.rows_size, sizeof(got.rows)))));
}

/* An error names the file, has a remedy, and holds no control character. */
static void check_error(const char *error)
{
	if (!*error)
		return;
	assert(!strncmp(error, "(standard input):", 17) && strstr(error, "; "));
	for (; *error; error++)
		assert(!iscntrl((u8)*error));
}

static void check_binary(const struct run *run, struct input in, const struct outcome *got)
{
	size_t size = run->options.format == KEYS_U32LE ? 4 : 8, n = 0;
	bool wide = false;

	while (in.size >= size && !wide) {
		u64 key = take(&in, size);

		wide = run->key_bits == 32 && key > U32_MAX;
		if (!wide)
			assert(n < got->count && got->keys[n++] == key);
	}
	assert(n == got->count && !!*got->error == (wide || in.size));
}

static bool next_line(struct input *in, struct input *line)
{
	if (!in->size)
		return false;
	*line = (struct input){ in->data };
	while (in->size && *in->data != '\r' && *in->data != '\n') {
		take(in, 1);
		line->size++;
	}
	if (take(in, 1) == '\r' && in->size && *in->data == '\n')
		take(in, 1);
	return true;
}

static void check_lines(struct input in, const struct outcome *got)
{
	const char *data = got->data;
	struct input line;
	size_t n = 0;

	assert(!*got->error);
	for (; next_line(&in, &line); data += line.size) {
		assert(n < got->count && got->keys[n++] == line.size);
		assert(!memcmp(data, line.data, line.size));
	}
	assert(n == got->count);
}

/* The rows are the file's own bytes, in order. */
static void check_rows(struct input in, const struct outcome *got)
{
	size_t found = 0;

	while (in.size && found < got->rows_size)
		found += take(&in, 1) == (u8)got->rows[found];
	assert(found == got->rows_size);
}

static bool libc_key(const char *text, u64 *key)
{
	bool hex = !strncasecmp(text, "0x", 2);
	struct in_addr address;
	char *end;

	if (inet_pton(AF_INET, text, &address)) {
		*key = ntohl(address.s_addr);
		return true;
	}
	errno = 0;
	*key = strtoull(text, &end, hex ? 16 : 10);
	return !errno && !*end;
}

/* For as long as lines are only letters, digits and dots, libc says what each must give. */
static void check_numbers(const struct run *run, struct input in, const struct outcome *got)
{
	char text[MAX_FILE + 1], where[32];
	size_t n = 0, number = 0, i;
	struct input line;
	u64 key;

	while (next_line(&in, &line)) {
		number++;
		for (i = 0; i < line.size; i++) {
			if (!isalnum(line.data[i]) && line.data[i] != '.')
				return;
			text[i] = line.data[i];
		}
		text[i] = 0;
		if (!i)
			continue;
		if (!libc_key(text, &key) || (run->key_bits == 32 && key > U32_MAX)) {
			snprintf(where, sizeof(where), "):%zu: ", number);
			assert(n == got->count && strstr(got->error, where));
			return;
		}
		assert(n < got->count && got->keys[n++] == key);
	}
	assert(n == got->count && !*got->error);
}

/* The same text with a BOM, in @encoding, and with @newline after every line. */
static void check_saved_as(const struct run *run, struct input in, const char *encoding,
			   const char *newline, size_t step, const struct outcome *want)
{
	static char text[2 * MAX_FILE + 8], saved[2 * sizeof(text)];
	char *from = text, *to = saved, *end = stpcpy(text, "\ufeff");
	iconv_t cd = iconv_open(encoding, "UTF-8");
	size_t left, room = sizeof(saved);
	struct input line;

	while (next_line(&in, &line))
		end = stpcpy(mempcpy(end, line.data, line.size), newline);
	left = end - text;
	assert(cd != (iconv_t)-1);
	if (!iconv(cd, &from, &left, &to, &room))
		assert_same(run, (struct input){ (u8 *)saved, to - saved }, step, true, want);
	iconv_close(cd);
}

static void check_packed(const struct run *run, struct input in, size_t step,
			 const struct outcome *want)
{
	static u8 packed[2 * MAX_FILE];
	z_stream z = { (u8 *)in.data, in.size, .next_out = packed, sizeof(packed) };

	assert(deflateInit2(&z, 1, Z_DEFLATED, 16 + 9, 1, Z_DEFAULT_STRATEGY) == Z_OK);
	assert(deflate(&z, Z_FINISH) == Z_STREAM_END && deflateEnd(&z) == Z_OK);
	assert_same(run, (struct input){ packed, z.total_out }, step, false, want);
}

/* Whether the file could start with a mark, or pass for UTF-16 without one. */
static bool marked(struct input in)
{
	return memchr(in.data, 0, min_t(size_t, in.size, 2)) ||
	       packing_of(in.data, in.size) ||
	       (in.size && strchr("\xff\xfe\xef\xfd\xd0P", *in.data));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE" };
	static const char *const newlines[] = { "\n", "\r\n", "\r" };
	static const enum key_format formats[] = {
		KEYS_TEXT, KEYS_TEXT, KEYS_TEXT, KEYS_TEXT, KEYS_LINES, KEYS_LINES,
		KEYS_U32LE, KEYS_U64LE,
	};
	static const char *const fields[] = {
		NULL, NULL, NULL, "1,1,2,2,3", "1", "2", "3", "1", "a", "b,a", "2,1:u8", "1:ip",
		"a:mac,2:i64", "1:uuid", "2:hex,1", "1:text",
	};
	static const char *const delimiters[] = { NULL, "blank", "|", "\u00a6" };
	static struct outcome whole;
	struct input in = { data, min_t(size_t, size, MAX_FILE) };
	u8 choice = take(&in, 1), variant = take(&in, 1), more = take(&in, 1);
	struct run run = { { formats[choice & 7] }, choice & 8 ? 64 : 32 };
	bool binary = run.options.format == KEYS_U32LE || run.options.format == KEYS_U64LE;
	size_t step = 1 + variant / 9;

	/* What a packed file unpacks to has no bound. test_cmd_packed.py damages such files. */
	if (!binary && is_packed(in.data, in.size))
		return -1;
	if (!binary && fields[choice >> 4]) {
		key_option(&run.options, choice >> 4 == 3 ? OPT_FLOW : OPT_FIELD,
			   fields[choice >> 4]);
		if (more & 1 && delimiters[more >> 1 & 3])
			key_option(&run.options, OPT_DELIMITER, delimiters[more >> 1 & 3]);
	}
	run.options.skip = !binary && more & 8;
	run.options.keep_rows = more & 16;
	run.options.copying = more & 16 && more & 32;
	run.options.quotes = !binary && more & 64 ? variant % (QUOTES_NONE + 1) : QUOTES_UNSAID;
	if (has_escapes(run.options.quotes) && !run.options.nr_fields)
		run.options.quotes = QUOTES_NONE;
	run.options.bad_rows = run.options.nr_fields && more & 128 ? "/dev/null" : NULL;
	key_options_finish(&run.options);
	if (run.options.format == KEYS_LINES)
		run.key_bits = 64;
	read_all(&run, in, WHOLE, &whole);
	check_error(whole.error);
	assert_same(&run, in, step, false, &whole);
	if (binary)
		check_binary(&run, in, &whole);
	if (binary || marked(in))
		return 0;
	if (run.options.keep_rows)
		check_rows(in, &whole);

	if (!(variant % 4))
		check_packed(&run, in, step, &whole);
	/* A last row that lacks its line end may be bad for that. */
	if (run.options.bad_rows)
		return 0;
	/* The line end that check_saved_as() adds would be escaped. */
	if (run.options.quotes == QUOTES_MYSQL && in.size && in.data[in.size - 1] == '\\')
		return 0;
	check_saved_as(&run, in, encodings[variant % 3], newlines[variant / 3 % 3], step, &whole);
	if (run.options.nr_fields || run.options.skip)
		return 0;
	if (run.options.format == KEYS_LINES)
		check_lines(in, &whole);
	else
		check_numbers(&run, in, &whole);
	return 0;
}
