// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The names of the ways in which a text can fail to be a number. */
#include <regex.h>

#include "key.h"

#define OCTETS	"([0-9]+\\.){3}[0-9]+"
#define GROUPER	"([,' _]|\u00a0|\u202f|\u2019)"

/* The first pattern that matches names the fault. */
static const struct {
	const char *pattern, *fault;
} faults[] = {
	{ "^\\+?([0-9]+|0x[0-9a-f]+)$",
	  "does not fit in 64 bits; to hash it as a string use --keys lines" EVERYWHERE },
	{ "^(-|\u2212) *[0-9]",
	  "is negative; write it as the unsigned number that you mean" },
	{ "^\\+?[0-9]+([.,][0-9]+)?e[-+]?[0-9]{1,3}$",
	  "is in scientific notation and may have lost digits; export the keys as whole numbers" },
	{ "^" OCTETS "[/:#-]",
	  "is more than an IPv4 address; keep the address alone, or use --keys lines"
	  EVERYWHERE },
	{ "^(0|[1-9][0-9]*)(\\.(0|[1-9][0-9]*)){3}$",
	  "has an IPv4 octet above 255; correct it, or remove the dots if they group digits" },
	{ "^" OCTETS "$",
	  "has an IPv4 octet with a leading zero, which some read as octal; remove the zero" },
	{ "^\\+?[0-9]{1,3}(" GROUPER "[0-9]{3})+$",
	  "may be one number with grouped digits; remove the separators" },
	{ "^\\+?[0-9]*[.,][0-9]+$",
	  "has a decimal mark or grouped digits; write a whole number with digits alone" },
	{ "^[0-9.]+$",
	  "is not an IPv4 address of four octets; correct it, or remove dots that group digits" },
	{ "^[0-9][0-9a-fx.]*( +[0-9][0-9a-fx.]*)+$",
	  "is several values split by spaces; pick one with --field and --delimiter blank" },
	{ "^[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*$",
	  "looks like an IPv6 or MAC address; to hash it as a string use --keys lines" EVERYWHERE },
	{ "^[0-9]+[a-f][0-9a-f]*$|^[a-f]+[0-9][0-9a-f]+$",
	  "looks like hex; put 0x before it, or use --keys lines" EVERYWHERE },
};

/* One thread at a time reads keys. */
static bool matches(size_t i, const char *text)
{
	static regex_t compiled[ARRAY_SIZE(faults)];
	static bool ready[ARRAY_SIZE(faults)];

	if (!ready[i])
		ready[i] = !regcomp(&compiled[i], faults[i].pattern,
				    REG_EXTENDED | REG_ICASE | REG_NOSUB);
	return ready[i] && !regexec(&compiled[i], text, 0, NULL, 0);
}

const char *key_diagnose(struct span text)
{
	char start[128] = "";
	size_t i;

	if (memchr(text.start, 0, span_length(text)))
		return "has a NUL byte; save UTF-16 with a BOM, or use --keys u32le or u64le";
	memcpy(start, text.start, min(span_length(text), sizeof(start) - 1));
	for (i = 0; i < ARRAY_SIZE(faults); i++) {
		if (matches(i, start))
			return faults[i].fault;
	}
	return NULL;
}
