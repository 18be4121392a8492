/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Which memory cgroups pay for tables. */
#ifndef _DTAB_CGROUP_H
#define _DTAB_CGROUP_H

#include "../core/platform.h"

struct dtab_payer;

/*
 * Counts @bytes of tables for the current task's cgroup. Returns NULL if no
 * cgroup pays, and ERR_PTR(-ENOMEM) if the cgroup could not hold them.
 */
struct dtab_payer *dtab_payer_charge(size_t bytes);
void dtab_payer_uncharge(struct dtab_payer *payer, size_t bytes);

#endif /* _DTAB_CGROUP_H */
