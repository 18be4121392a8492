// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The parts of <dtab/salt.h> that are not inline. */
#include <linux/random.h>

#include "../core/salt.h"
#include "state.h"

void dtab_salt_init(struct dtab_salt *salt)
{
	get_random_bytes(salt, sizeof(*salt));
	dtab_salt_trim(salt);
}
EXPORT_SYMBOL_GPL(dtab_salt_init);

/* Apart, so that short data needs no stack frame. */
static noinline u32 long_data(const void *data, size_t len, const struct dtab_salt *salt)
{
	const struct dtab *fn = dtab_exported.keys64;

	/* Its reduction is all zeros, so let it give its warning instead. */
	if (dtab_is_placeholder(fn))
		return fn->one(fn, 0);
	return dtab_salt_long(&fn->reducer, data, len, salt);
}

u32 __dtab_salted_k2(const void *data, size_t len, const struct dtab_salt *salt)
{
	if (unlikely(len > DTAB_SALT_SHORT))
		return long_data(data, len, salt);
	return __dtab_salt_short(data, len, salt);
}
EXPORT_SYMBOL_GPL(__dtab_salted_k2);
