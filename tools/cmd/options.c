// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Options and their numbers. */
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

u64 option_number(const char *name, const char *text, u64 least, u64 most)
{
	u64 value;
	const char *end = dtab_scan_decimal(text, &value);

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
	const char *end = dtab_scan_decimal(text, &value);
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

u64 option_count(const char *name, const char *text, u64 least, u64 most)
{
	struct fraction f;

	if (strpbrk(text, "eE") && !strchr(text, '%') && dtab_fraction_parse(text, &f) &&
	    f.den == 1 && f.num >= least && f.num <= most)
		return f.num;
	return option_number(name, text, least, most);
}

struct fraction option_fraction(const char *name, const char *text)
{
	struct fraction f;

	if (!dtab_rate_parse(text, &f))
		cmd_usage_error("%s takes a fraction from 1e-19 to 1, %s, not '%s'", name,
				"of up to 19 places, such as 0.01, 1% or 1/100",
				escaped_name(text));
	return f;
}

struct fraction option_ratio(const char *name, const char *text)
{
	struct fraction f;

	if (!dtab_ratio_parse(text, &f))
		cmd_usage_error("%s takes a number from 1e-19 to 1e19, %s, not '%s'", name,
				"of up to 19 digits, such as 0.05, 5%, 1/20 or 2",
				escaped_name(text));
	return f;
}

u32 option_width(const char *name, const char *text)
{
	if (!strcmp(text, "32"))
		return 32;
	if (!strcmp(text, "64"))
		return 64;
	cmd_usage_error("%s takes 32 or 64, not '%s'", name, escaped_name(text));
}
