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

u64 gcd(u64 a, u64 b)
{
	return b ? gcd(b, a % b) : a;
}

/* Reads digits with a point and an exponent as @digits * 10^-@scale. Returns their end, or NULL. */
static const char *scan_scaled(const char *p, u64 *digits, long *scale)
{
	bool point = false, any = false, negative;
	long zeros = 0;
	u64 exponent;

	*digits = 0;
	*scale = 0;
	for (; isdigit((u8)*p) || (*p == '.' && !point); p++) {
		*scale += point;
		point |= *p == '.';
		any |= *p != '.';
		/* Zeros are put off, so that trailing ones cannot overflow. */
		for (zeros += *p != '.'; *p > '0' && zeros; zeros--) {
			if (__builtin_mul_overflow(*digits, 10, digits))
				return NULL;
		}
		if (*p != '.' && __builtin_add_overflow(*digits, *p - '0', digits))
			return NULL;
	}
	*scale -= zeros;
	if (!any || (*p | 0x20) != 'e')
		return any ? p : NULL;
	negative = *++p == '-';
	p = scan_decimal(p + (negative || *p == '+'), &exponent);
	*scale += (negative ? 1 : -1) * (long)min_t(u64, exponent, 9999);
	return p;
}

static bool parse_fraction(const char *text, struct fraction *f)
{
	const char *end = scan_decimal(text, &f->num);
	u64 common;
	long scale;

	if (end && *end == '/') {
		end = scan_decimal(end + 1, &f->den);
		return end && !*end && f->den;
	}
	end = scan_scaled(text, &f->num, &scale);
	if (!end || (*end && strcmp(end, "%")))
		return false;
	for (f->den = 1, scale += *end ? 2 : 0; scale > 0; scale--) {
		common = gcd(f->num, 10);
		f->num /= common;
		if (__builtin_mul_overflow(f->den, 10 / common, &f->den))
			return false;
	}
	for (; scale < 0; scale++) {
		if (__builtin_mul_overflow(f->num, 10, &f->num))
			return false;
	}
	return true;
}

static struct fraction lowest_terms(struct fraction f)
{
	return (struct fraction){ f.num / gcd(f.num, f.den), f.den / gcd(f.num, f.den) };
}

u64 option_count(const char *name, const char *text, u64 least, u64 most)
{
	struct fraction f;

	if (strpbrk(text, "eE") && !strchr(text, '%') && parse_fraction(text, &f) && f.den == 1 &&
	    f.num >= least && f.num <= most)
		return f.num;
	return option_number(name, text, least, most);
}

struct fraction option_fraction(const char *name, const char *text)
{
	struct fraction f;

	if (!parse_fraction(text, &f) || !f.num || f.num > f.den)
		cmd_usage_error("%s takes a fraction from 1e-19 to 1, %s, not '%s'", name,
				"of up to 19 places, such as 0.01, 1% or 1/100",
				escaped_name(text));
	return lowest_terms(f);
}

struct fraction option_ratio(const char *name, const char *text)
{
	struct fraction f;

	if (!parse_fraction(text, &f) || !f.num)
		cmd_usage_error("%s takes a number from 1e-19 to 1e19, %s, not '%s'", name,
				"of up to 19 digits, such as 0.05, 5%, 1/20 or 2",
				escaped_name(text));
	return lowest_terms(f);
}

u32 option_width(const char *name, const char *text)
{
	if (!strcmp(text, "32"))
		return 32;
	if (!strcmp(text, "64"))
		return 64;
	cmd_usage_error("%s takes 32 or 64, not '%s'", name, escaped_name(text));
}
