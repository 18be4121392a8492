/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_EXPORT_H
#define _DTAB_SHIM_EXPORT_H

/* tools/lib/libdtab.map says what the library exports. */
#define EXPORT_SYMBOL_GPL(sym)	extern typeof(sym) sym

#endif
