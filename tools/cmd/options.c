// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Options and their numbers. strtoul() would let a sign, spaces and octal through. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "cmd.h"

int next_option(int argc, char **argv, const char *letters, const struct option *options,
		const char *help)
{
	char all[32], letter;
	int opt;

	/* The colon keeps getopt quiet: its messages would not escape the option. */
	snprintf(all, sizeof(all), ":h%s", letters);
	opt = getopt_long(argc, argv, all, options, NULL);
	if (opt == 'h') {
		if (fputs(help, stdout) == EOF || fflush(stdout))
			exit(cmd_fail("cannot write the output: %m"));
		exit(EXIT_SUCCESS);
	}
	if (opt == ':')
		cmd_usage_error("%s needs a value", escaped_name(argv[optind - 1]));
	if (opt != '?')
		return opt;

	letter = optopt;
	if (!optopt)
		cmd_usage_error("unknown option '%s'", escaped_name(argv[optind - 1]));
	if (optopt >= OPT_SCHEME || optopt == 'h')
		cmd_usage_error("'%s': the option takes no value", escaped_name(argv[optind - 1]));
	cmd_usage_error("unknown option '-%s'", escaped(&letter, 1));
}

void no_operands(int argc, char **argv)
{
	if (optind < argc)
		cmd_usage_error("unexpected argument '%s'", escaped_name(argv[optind]));
}

const char *scan_decimal(const char *text, u64 *value)
{
	const char *p;

	*value = 0;
	for (p = text; isdigit((u8)*p); p++) {
		if (__builtin_mul_overflow(*value, 10, value) ||
		    __builtin_add_overflow(*value, *p - '0', value))
			return NULL;
	}
	return p == text ? NULL : p;
}

u64 option_number(const char *name, const char *text, u64 least, u64 most)
{
	u64 value;
	const char *end = scan_decimal(text, &value);

	if (!end || *end || value < least || value > most)
		cmd_usage_error("%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
				name, least, most, escaped_name(text));
	return value;
}

u64 option_size(const char *name, const char *text)
{
	static const char units[] = "KMGT";
	unsigned int shift = 0;
	u64 value;
	const char *end = scan_decimal(text, &value);
	const char *unit = end && *end ? strchr(units, toupper((u8)*end)) : NULL;

	if (unit) {
		shift = 10 * (unit - units + 1);
		end += strcmp(end + 1, "iB") ? 1 : 3;
	}
	if (!end || *end || !value || value > U64_MAX >> shift)
		cmd_usage_error("%s takes a size above 0, such as 65536, 64K, 32M or 2G, not '%s'",
				name, escaped_name(text));
	return value << shift;
}

u32 option_width(const char *name, const char *text)
{
	if (!strcmp(text, "32"))
		return 32;
	if (!strcmp(text, "64"))
		return 64;
	cmd_usage_error("%s takes 32 or 64, not '%s'", name, escaped_name(text));
}
