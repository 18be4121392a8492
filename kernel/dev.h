/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* /dev/dtab, with its files in sysfs. */
#ifndef _DTAB_DEV_H
#define _DTAB_DEV_H

#ifdef CONFIG_DTAB_DEV
int dtab_dev_register(void);
void dtab_dev_unregister(void);
#else
static inline int dtab_dev_register(void)
{
	return 0;
}

static inline void dtab_dev_unregister(void)
{
}
#endif

#endif /* _DTAB_DEV_H */
