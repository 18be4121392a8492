/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* /sys/class/misc/dtab */
#ifndef _DTAB_SYSFS_H
#define _DTAB_SYSFS_H

#include <linux/sysfs.h>

struct device;

extern const struct attribute_group *dtab_sysfs_groups[];

/* slot_files.c: a slot's directory. The caller lets only one of these run at a time. */
int dtab_sysfs_add_slot(struct device *dev, u32 slot);
void dtab_sysfs_remove_slot(struct device *dev, u32 slot);

#endif /* _DTAB_SYSFS_H */
