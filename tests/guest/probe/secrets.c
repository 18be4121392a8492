// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Looks through all of RAM for what should have been wiped. */
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/uaccess.h>
#include <dtab/dtab.h>

#include "../../../core/function.h"
#include "../../../core/schemes/poly/poly.h"
#include "probe.h"

static struct probe_needle needle_at(const u64 *secret)
{
	return (struct probe_needle){ { ~secret[0], ~secret[1] } };
}

static void take_needles(const struct dtab *fn, struct probe_needle *needles)
{
	const struct dtab_shape *s = &fn->levels.bottom.layout.shape;

	if (fn->info.scheme == DTAB_POLY) {
		const struct dtab_poly *p = dtab_poly_of(fn);

		needles[0] = needle_at(&p->coef[1].lo);
		needles[1] = needle_at(&p->constant[p->blocks - 1].lo);
	} else if (fn->memory.start) {
		needles[0] = needle_at(fn->memory.start);
		needles[1] = needle_at(fn->memory.start + 512);
	} else {
		const void *last = fn->levels.bottom.table[s->chars - 1];

		needles[0] = needle_at((const void *)fn->levels.bottom.table[0]);
		needles[1] = needle_at(last + (dtab_row_bytes(s) << s->in_bits) - sizeof(*needles));
	}
	if (fn->levels.direct.table)
		needles[2] = needle_at((const void *)fn->levels.direct.table[2]);
	else
		needles[2] = fn->info.key_bits == 64 ? needle_at(&fn->reducer.nh[64]) : needles[0];
}

int probe_secrets(struct probe_secrets __user *arg)
{
	struct probe_secrets s;
	struct dtab *fn;
	int err;

	err = copy_from_user(&s, arg, sizeof(s)) ? -EFAULT : dtab_create(&s.params, &fn, NULL);
	memzero_explicit(&s.params, sizeof(s.params));
	if (err)
		return err;
	take_needles(fn, s.needles);
	dtab_destroy(fn);
	return copy_to_user(arg->needles, s.needles, sizeof(s.needles)) ? -EFAULT : 0;
}

static bool matches(const u8 *at, u64 inverted)
{
	u64 difference = get_unaligned((const u64 *)at) ^ inverted;

	/* Or the compiler would invert the needle, and might spill that. */
	OPTIMIZER_HIDE_VAR(difference);
	return difference == U64_MAX;
}

int probe_scan(const struct probe_needle __user *arg)
{
	struct probe_needle needle;
	unsigned long pfn;
	int found = 0;
	size_t i;

	if (copy_from_user(&needle, arg, sizeof(needle)))
		return -EFAULT;
	for (pfn = node_start_pfn(0); pfn < node_end_pfn(0); pfn++) {
		const u8 *page;

		if (!pfn_valid(pfn) || PageReserved(pfn_to_page(pfn)))
			continue;
		page = page_address(pfn_to_page(pfn));
		for (i = 0; i <= PAGE_SIZE - sizeof(needle); i += sizeof(u32))
			found += matches(page + i, needle.inverted[0]) &&
				 matches(page + i + 8, needle.inverted[1]);
		cond_resched();
	}
	return found;
}
