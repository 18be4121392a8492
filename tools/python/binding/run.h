/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a column gives at a time. */
#ifndef _DTAB_PYTHON_RUN_H
#define _DTAB_PYTHON_RUN_H

#include <linux/kernel.h>
#include <dtab/dtab.h>

/* So many values stay in the cache between being read and being hashed. */
#define RUN_VALUES	2048

/**
 * struct run - consecutive values, which are all numbers, all text or all bytes
 * @row: the index of the first in its column
 * @n: how many there are, which is 0 only at the column's end
 * @strings: the strings, or %NULL. Text is in UTF-8.
 * @bytes: the sum of their lengths, by which long work is told from brief work
 * @numbers: otherwise the numbers, which run_number() reads
 * @bits: the width of each number, 32 or 64
 * @is_signed: whether a number with its top bit set is negative
 * @is_text: whether the strings were given as text
 *
 * The values stay valid, also without the GIL, until their column is read again or freed.
 */
struct run {
	size_t row, n;
	const struct dtab_string *strings;
	u64 bytes;
	const void *numbers;
	u32 bits;
	bool is_signed, is_text;
};

/* Returns number @i, with its sign extended. */
static inline u64 run_number(const struct run *run, size_t i)
{
	if (run->bits == 64)
		return ((const u64 *)run->numbers)[i];
	if (run->is_signed)
		return ((const s32 *)run->numbers)[i];
	return ((const u32 *)run->numbers)[i];
}

#endif /* _DTAB_PYTHON_RUN_H */
