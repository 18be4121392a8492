// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Messages, and the escaping that keeps a user's text from acting on the terminal. */
#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "cmd.h"
#include "progress.h"

const char *cmd_name;

static __printf(1, 0) void report(const char *fmt, va_list args)
{
	char text[4 * ESCAPED_NAME_BYTES];

	progress_stop();
	vsnprintf(text, sizeof(text), fmt, args);
	fprintf(stderr, "dtab: %s\n", text);
}

void cmd_note(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(fmt, args);
	va_end(args);
}

int cmd_fail(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(fmt, args);
	va_end(args);
	return EXIT_FAILURE;
}

void cmd_warn(const char *fmt, ...)
{
	char text[4 * ESCAPED_NAME_BYTES];
	va_list args;

	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	fprintf(stderr, "%sdtab: warning: %s\n", progress_shown() ? "\r\033[K" : "", text);
}

void cmd_usage_error(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(fmt, args);
	va_end(args);
	fprintf(stderr, "Try 'dtab %s%s--help'.\n", cmd_name ?: "", cmd_name ? " " : "");
	exit(EXIT_USAGE);
}

int write_all(int fd, const void *out, size_t len)
{
	struct pollfd ready = { .fd = fd, .events = POLLOUT };

	while (len) {
		ssize_t done = write(fd, out, len);

		if (done >= 0) {
			out += done;
			len -= done;
		} else if (errno == EAGAIN) {
			poll(&ready, 1, -1);
		} else if (errno != EINTR) {
			return errno;
		}
	}
	return 0;
}

void *cmd_alloc(size_t count, size_t size)
{
	void *mem = calloc(count ?: 1, size);

	if (!mem)
		exit(cmd_fail("out of memory"));
	return mem;
}

/* Controls, and the characters that have no width, pass for a space or reorder text. */
static bool visible(u32 c)
{
	static const u32 hidden[][2] = {
		{ 0, 0x1f }, { 0x7f, 0xa0 }, { 0xad, 0xad }, { 0x61c, 0x61c }, { 0x2000, 0x200f },
		{ 0x2028, 0x202f }, { 0x205f, 0x206f }, { 0xfeff, 0xfeff },
		{ 0xe0000, U32_MAX },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(hidden); i++) {
		if (c >= hidden[i][0] && c <= hidden[i][1])
			return false;
	}
	return true;
}

size_t utf8_decode(const char *text, size_t len, u32 *c)
{
	static const u32 least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const u8 *s = (const u8 *)text;
	size_t n = s[0] >= 0xf0 ? 4 : s[0] >= 0xe0 ? 3 : 2, i;

	*c = s[0];
	if (s[0] < 0x80)
		return 1;
	if (s[0] < 0xc0 || s[0] > 0xf4 || n > len)
		return 0;
	for (*c &= 0x7f >> n, i = 1; i < n; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		*c = *c << 6 | (s[i] & 0x3f);
	}
	return *c >= least[n] && *c <= 0x10ffff && (*c & ~0x7ff) != 0xd800 ? n : 0;
}

char *escape_into(char *buf, size_t size, const char *text, size_t len)
{
	/* Past here there is no room for one more character and the dots. */
	const char *full = buf + size - sizeof("\\xff...");
	char *out = buf;
	size_t n;
	u32 c;

	for (; len && out <= full; text += n, len -= n) {
		n = utf8_decode(text, len, &c);
		n = n && visible(c) ? n : 0;
		if (*text == '\\')
			out = stpcpy(out, "\\\\");
		else if (*text == '\t')
			out = stpcpy(out, "\\t");
		else if (n)
			out = mempcpy(out, text, n);
		else
			out += sprintf(out, "\\x%02x", (u8)*text);
		n = n ?: 1;
	}
	stpcpy(out, len ? "..." : "");
	return buf;
}

char *escape_string(char *buf, size_t size, const char *string)
{
	return escape_into(buf, size, string, strlen(string));
}

char *format_size(char buf[SIZE_TEXT_BYTES], u64 bytes)
{
	static const char *const units[] = { "B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB" };
	double size = bytes;
	size_t unit = 0;

	for (; size >= 1024; size /= 1024)
		unit++;
	snprintf(buf, SIZE_TEXT_BYTES, "%.*f %s", unit && size < 100, size, units[unit]);
	return buf;
}
