/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_CMD_COMPACT_REPORT_H
#define _DTAB_CMD_COMPACT_REPORT_H

#include <linux/types.h>

/* Prints the failure bound of compact32 for sets of up to @k keys, which is at most 100. */
void compact_report(u32 k, bool json);

#endif /* _DTAB_CMD_COMPACT_REPORT_H */
