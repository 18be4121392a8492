/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_SIZES_H
#define _DTAB_SHIM_SIZES_H

#define SZ_1K	0x00000400
#define SZ_4K	0x00001000
#define SZ_16K		0x00004000
#define SZ_64K	0x00010000
#define SZ_512K	0x00080000
#define SZ_1M	0x00100000
#define SZ_2M	0x00200000
#define SZ_4M	0x00400000
#define SZ_16M	0x01000000
#define SZ_32M	0x02000000

#endif
