/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Random keys, faster than they are hashed: SplitMix64 (Steele, Lea and Flood, OOPSLA 2014). */
#ifndef _DTAB_BENCH_RANDOM_H
#define _DTAB_BENCH_RANDOM_H

#include <linux/types.h>

/* Fills @bytes, rounded up to whole words, and returns the @counter to go on from. */
static inline __u64 bench_random(void *words, size_t bytes, __u64 counter)
{
	__u64 *word = words;
	size_t done;

	for (done = 0; done < bytes; done += sizeof(*word)) {
		__u64 z = ++counter * 0x9e3779b97f4a7c15ULL;

		z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ULL;
		z = (z ^ z >> 27) * 0x94d049bb133111ebULL;
		*word++ = z ^ z >> 31;
	}
	return counter;
}

#endif /* _DTAB_BENCH_RANDOM_H */
