/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the KUnit suites share. */
#ifndef _DTAB_KUNIT_COMMON_H
#define _DTAB_KUNIT_COMMON_H

#include <kunit/test.h>
#include <dtab/dtab.h>

#include "../kernel/state.h"

/* Older KUnit has no attributes, and runs everything. */
#ifndef KUNIT_CASE_SLOW
#define KUNIT_CASE_SLOW(name)		KUNIT_CASE(name)
#define DTAB_SLOW_CASE_PARAM(name, gen)	KUNIT_CASE_PARAM(name, gen)
#else
#define DTAB_SLOW_CASE_PARAM(name, gen) \
	KUNIT_CASE_PARAM_ATTR(name, gen, { .speed = KUNIT_SPEED_SLOW })
#endif

/* The vector registers that dtab must use. Its own answer could turn a fault into a skip. */
#ifndef CONFIG_DTAB_SIMD
/* None. */
#elif defined(CONFIG_X86_64) && !defined(CONFIG_UML)
#define DTAB_TEST_X86
#elif defined(CONFIG_ARM64) && defined(CONFIG_KERNEL_MODE_NEON) && !defined(CONFIG_CPU_BIG_ENDIAN)
#define DTAB_TEST_ARM64
#endif

/* Skips the case, with the name of the option, unless dtab was built with that. */
#define dtab_test_needs(test, option)				\
do {								\
	if (!IS_ENABLED(CONFIG_##option))			\
		kunit_skip(test, "dtab lacks CONFIG_" #option);	\
} while (0)

/* Whether @params needs DTAB_ALL_SCHEMES. The tests do not take dtab's word for it. */
static inline bool dtab_test_is_optional(const struct dtab_params *params)
{
	return params->scheme != DTAB_COMPACT32 && params->scheme != DTAB_WORD &&
	       params->scheme != DTAB_FASTEST &&
	       (params->scheme != DTAB_AUTO || params->flags & DTAB_SEEDED);
}

/*
 * A function that lives until the case ends. The case is skipped if its scheme
 * was left out. If there is no memory for it, the case fails, unless the function
 * is larger than half of the machine's RAM.
 */
struct dtab *dtab_test_create(struct kunit *test, const struct dtab_params *params);
void dtab_test_destroy(struct kunit *test, struct dtab *fn);

/* Zeroed memory that lives until the case ends, with its end against KASAN's red zone. */
void *dtab_test_alloc(struct kunit *test, size_t bytes);

/* Key @i of a fixed list: the extremes first, and then keys all over the range. */
u64 dtab_test_key(size_t i, u32 bits);

/* Holds every way to evaluate @fn equal to the reference. */
void dtab_test_paths(struct kunit *test, const struct dtab *fn);

#endif /* _DTAB_KUNIT_COMMON_H */
