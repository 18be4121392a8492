// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Seeds as text, and dtab seed. */
#include <errno.h>
#include <sodium.h>
#include <string.h>
#include <unistd.h>

#include "function.h"

void option_seed(const char *text, u8 seed[DTAB_SEED_BYTES])
{
	size_t len = strlen(text), i;
	const char *end;
	u64 number;

	if (len == 2 * DTAB_SEED_BYTES &&
	    !sodium_hex2bin(seed, DTAB_SEED_BYTES, text, len, NULL, NULL, NULL))
		return;

	/*
	 * No number needs over 20 digits: a longer one is a hex seed that lost or
	 * gained a digit. A seed may be a secret, so the message does not show it.
	 */
	end = scan_decimal(text, &number);
	if (!end || *end || len > 20)
		cmd_usage_error("--seed takes 64 hex digits, or a decimal number below 2^64; %s",
				"'dtab seed' makes one");
	for (i = 0; i < DTAB_SEED_BYTES; i++, number >>= 8)
		seed[i] = number;
}

int seed_draw(u8 seed[DTAB_SEED_BYTES], char text[SEED_TEXT_BYTES])
{
	if (getentropy(seed, DTAB_SEED_BYTES))
		return cmd_fail("cannot draw a seed: %s", strerror(errno));
	sodium_bin2hex(text, SEED_TEXT_BYTES, seed, DTAB_SEED_BYTES);
	return 0;
}

int cmd_seed(int argc, char **argv)
{
	static const struct option options[] = { HELP_OPTION, {} };
	static const char help[] =
		"Usage: dtab seed\n"
		"Print a fresh random seed, as 64 hex digits, for --seed.\n";
	char text[SEED_TEXT_BYTES];
	u8 seed[DTAB_SEED_BYTES];
	int status;

	next_option(argc, argv, "", options, help);
	no_operands(argc, argv);
	status = seed_draw(seed, text);
	if (!status)
		puts(text);
	return status;
}
