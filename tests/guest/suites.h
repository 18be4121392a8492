/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Groups of tests that share a boot, or serve more than one. */
#ifndef _DTAB_SUITES_H
#define _DTAB_SUITES_H

#include "guest.h"

/* abi.c: every error of every ioctl. */
void test_abi(void);

/* limits.c: what an unprivileged opener can and cannot do. */
void test_limits(void);

/*
 * agree.c: one test that the device serves @params, which has both widths set.
 * Seeded, it must agree with libdtab and with the kernel API.
 */
void test_function(const struct dtab_params *params);

/* storm.c: every CPU hashes from every context at once. */
void test_storm(void);

#endif /* _DTAB_SUITES_H */
