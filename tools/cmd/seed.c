// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Seeds as text, and dtab seed. */
#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <string.h>
#include <unistd.h>

#include "function.h"
#include "keys/number.h"
#include "warn/warn.h"

/* A seed may be a secret, so no message shows it. */
#define SEED_FORMS	"64 hex digits, or a decimal number below 2^64; 'dtab seed' makes one"

static bool parse_seed(const char *text, u8 seed[DTAB_SEED_BYTES])
{
	size_t len = strlen(text), i;
	const char *end;
	u64 number;

	if (len == 2 * DTAB_SEED_BYTES &&
	    !sodium_hex2bin(seed, DTAB_SEED_BYTES, text, len, NULL, NULL, NULL))
		return true;

	/* No number needs over 20 digits: a longer one is a hex seed that lost or gained one. */
	end = scan_decimal(text, &number);
	if (!end || *end || len > 20)
		return false;
	for (i = 0; i < DTAB_SEED_BYTES; i++, number >>= 8)
		seed[i] = number;
	return true;
}

void option_seed(const char *text, u8 seed[DTAB_SEED_BYTES])
{
	if (!parse_seed(text, seed))
		cmd_usage_error("--seed takes " SEED_FORMS);
}

/* The file is read as key files are, so that a BOM, UTF-16 or CRLF does no harm. */
void option_seed_file(const char *path, u8 seed[DTAB_SEED_BYTES])
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY), lines = 0;
	enum source_status status = SOURCE_HUNGRY;
	char text[SEED_TEXT_BYTES] = "";
	struct key_source source;
	struct span line;

	if (fd < 0)
		exit(cmd_fail("--seed-file %s: %m", escaped_name(path)));
	source_init(&source);
	source_start(&source, fd);
	while (lines < 2 && status != SOURCE_END && status != SOURCE_FAULT) {
		status = source_line(&source, &line);
		if (status == SOURCE_HUNGRY)
			source_fill(&source);
		if (status != SOURCE_LINE || !span_length(key_trim(line)))
			continue;
		line = key_trim(line);
		lines += span_length(line) < sizeof(text) &&
			 !memchr(line.start, 0, span_length(line)) ? 1 : 2;
		snprintf(text, sizeof(text), "%.*s", (int)span_length(line), line.start);
	}
	source_free(&source);
	if (source.read_errno)
		exit(cmd_fail("--seed-file %s: %s", escaped_name(path),
			      strerror(source.read_errno)));
	if (status != SOURCE_END || !parse_seed(text, seed))
		exit(cmd_fail("--seed-file %s must hold only " SEED_FORMS, escaped_name(path)));
	warn_if_seed_exposed(fd, escaped_name(path));
	close(fd);
}

int seed_draw(u8 seed[DTAB_SEED_BYTES])
{
	if (getentropy(seed, DTAB_SEED_BYTES))
		return cmd_fail("cannot draw a seed: %s", strerror(errno));
	return 0;
}

char *format_seed(char text[SEED_TEXT_BYTES], const u8 seed[DTAB_SEED_BYTES])
{
	return sodium_bin2hex(text, SEED_TEXT_BYTES, seed, DTAB_SEED_BYTES);
}

int cmd_seed(int argc, char **argv)
{
	static const struct option options[] = { HELP_OPTION, {} };
	static const char help[] =
		"Usage: dtab seed\n"
		"Print a fresh random seed, as 64 hex digits, for --seed or --seed-file.\n"
		"To keep it in a new, private file: (umask 077; dtab seed > FILE)\n";
	u8 seed[DTAB_SEED_BYTES];
	int status;

	next_option(argc, argv, "", options, help);
	no_operands(argc, argv);
	status = seed_draw(seed);
	if (status)
		return status;
	puts(seed_text(seed));
	warn_if_seed_exposed(STDOUT_FILENO, "the output file");
	return 0;
}
