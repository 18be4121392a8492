// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Seeds as text, and dtab seed. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "function.h"
#include "keys/rows/rows.h"
#include "warn/warn.h"

/* A seed may be a secret, so no message shows it. */
#define SEED_FORMS	"64 hex digits, or a decimal number below 2^64; 'dtab seed' makes one"

void option_seed(const char *text, u8 seed[DTAB_SEED_BYTES])
{
	if (dtab_seed_parse(text, seed))
		cmd_usage_error("--seed takes " SEED_FORMS);
}

/* Reads the only line of @bytes that is not empty into @text. Returns false if there is none. */
static bool read_only_line(struct bytes *bytes, char text[DTAB_SEED_TEXT_BYTES])
{
	enum rows_status status;
	struct notes notes = {};
	struct span line;
	struct rows rows;
	struct row row;

	*text = 0;
	rows_init(&rows, bytes, false);
	while ((status = rows_next(&rows, &row, &notes)) != ROWS_END && status != ROWS_FAULT) {
		if (status == ROWS_HUNGRY) {
			rows_fill(&rows);
			continue;
		}
		line = text_trim(row.text);
		if (!span_length(line))
			continue;
		if (*text || span_length(line) >= DTAB_SEED_TEXT_BYTES ||
		    memchr(line.start, 0, span_length(line)))
			break;
		*(char *)mempcpy(text, line.start, span_length(line)) = 0;
	}
	rows_free(&rows);
	return status == ROWS_END;
}

/* The file is read as key files are, so that a BOM, UTF-16 or CRLF does no harm. */
void option_seed_file(const char *path, u8 seed[DTAB_SEED_BYTES])
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	char text[DTAB_SEED_TEXT_BYTES];
	struct bytes bytes;
	bool found;

	if (fd < 0)
		exit(cmd_fail("--seed-file %s: %m", escaped_name(path)));
	bytes_init(&bytes);
	bytes_start(&bytes, fd);
	found = read_only_line(&bytes, text);
	bytes_free(&bytes);
	if (bytes.input.error)
		exit(cmd_fail("--seed-file %s: %s", escaped_name(path),
			      strerror(bytes.input.error)));
	if (!found && is_function_file(path))
		exit(cmd_fail("--seed-file %s is a function file; give it to --function",
			      escaped_name(path)));
	if (!found || dtab_seed_parse(text, seed))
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

int cmd_seed(int argc, char **argv)
{
	static const struct option options[] = { HELP_OPTION, {} };
	static const char help[] =
		"Usage: dtab seed\n"
		"Print a fresh random seed, as 64 hex digits, for --seed or --seed-file.\n"
		"To keep it in a new, private file: (umask 077; dtab seed > FILE)\n"
		"'dtab new' writes a seed and the function's options to one file.\n";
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
