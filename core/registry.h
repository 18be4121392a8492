/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The list of schemes. */
#ifndef _DTAB_REGISTRY_H
#define _DTAB_REGISTRY_H

#include "family.h"

/**
 * struct dtab_row - a scheme
 * @name: what users call it
 * @key_bits: the only key width that it takes, or 0 for both
 * @family: its operations; %NULL if it is a request to choose another, or is left out
 * @one: the tuned evaluator. It stands here, so that the compiler can call it directly.
 * @ask_instead: if fastest may choose it, how fastest then refuses a seed
 * @left_out: this kernel was built without it
 * @weak_at: the sum of the key widths at which it cannot be 100-independent
 */
struct dtab_row {
	const char *name;
	u32 key_bits;
	const struct dtab_family *family;
	u64 (*one)(const struct dtab *fn, u64 key);
	const char *ask_instead;
	bool left_out;
	u8 weak_at;
};

/* NULL for a number that is no scheme. The numbers may have gaps. */
const struct dtab_row *dtab_row(unsigned int scheme);

/* The scheme with the next higher number, or after the last, DTAB_AUTO. */
unsigned int dtab_next_scheme(unsigned int scheme);

/* Every scheme but DTAB_AUTO. */
#define dtab_for_each_scheme(scheme) \
	for (scheme = dtab_next_scheme(DTAB_AUTO); scheme; scheme = dtab_next_scheme(scheme))

/* &dtab.one by direct calls alone, for kernels in which a retpoline would cost more. */
u64 dtab_direct_one(const struct dtab *fn, u64 key);

#endif /* _DTAB_REGISTRY_H */
