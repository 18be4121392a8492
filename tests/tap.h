/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* TAP output and seeded randomness for the C tests. main() ends with tap_done(). */
#ifndef _DTAB_TAP_H
#define _DTAB_TAP_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

static unsigned int tap_count, tap_failed;

/* Reports one test, and returns whether it passed. */
static inline __attribute__((__format__(__printf__, 2, 3)))
bool tap_ok(bool passed, const char *name, ...)
{
	va_list args;

	tap_failed += !passed;
	printf("%s %u - ", passed ? "ok" : "not ok", ++tap_count);
	va_start(args, name);
	vprintf(name, args);
	va_end(args);
	putchar('\n');
	fflush(stdout);
	return passed;
}

static inline void tap_skip(const char *name, const char *reason)
{
	tap_ok(true, "%s # SKIP %s", name, reason);
}

static inline int tap_done(void)
{
	printf("1..%u\n", tap_count);
	return tap_failed > 0;
}

/* SplitMix64 (Steele, Lea and Flood, OOPSLA 2014). */
static inline uint64_t tap_random(uint64_t *state)
{
	uint64_t z = *state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
	return z ^ z >> 31;
}

#endif
