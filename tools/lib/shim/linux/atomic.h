/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_ATOMIC_H
#define _DTAB_SHIM_ATOMIC_H

#include <stdatomic.h>

#define atomic_long_t				atomic_long
#define atomic_long_read(v)			atomic_load(v)
#define atomic_long_add(n, v)			atomic_fetch_add(v, n)
#define atomic_long_sub(n, v)			atomic_fetch_sub(v, n)
#define atomic_long_try_cmpxchg(v, old, new)	atomic_compare_exchange_strong(v, old, new)

#endif
