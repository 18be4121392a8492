/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The ioctls of published functions. @dev is the device that shows the slots in sysfs. */
#ifndef _DTAB_PUBLISH_H
#define _DTAB_PUBLISH_H

#include "slots.h"

struct device;

#ifdef CONFIG_DTAB_BPF
int dtab_ioctl_publish(const struct dtab_ioc_publish __user *arg, struct device *dev);
int dtab_ioctl_unpublish(const struct dtab_ioc_unpublish __user *arg, struct device *dev);
int dtab_ioctl_slot(struct dtab_ioc_slot __user *arg);

void dtab_unpublish_all(struct device *dev);
#else
static inline int dtab_ioctl_publish(const void __user *arg, struct device *dev)
{
	return -EOPNOTSUPP;
}

static inline int dtab_ioctl_unpublish(const void __user *arg, struct device *dev)
{
	return -EOPNOTSUPP;
}

static inline int dtab_ioctl_slot(void __user *arg)
{
	return -EOPNOTSUPP;
}

static inline void dtab_unpublish_all(struct device *dev)
{
}
#endif

#endif /* _DTAB_PUBLISH_H */
