/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The ioctls of published functions. @dev is the device that shows the slots in sysfs. */
#ifndef _DTAB_PUBLISH_H
#define _DTAB_PUBLISH_H

#include "slots.h"

struct device;

int dtab_ioctl_publish(const struct dtab_ioc_publish __user *arg, struct device *dev);
int dtab_ioctl_unpublish(const struct dtab_ioc_unpublish __user *arg, struct device *dev);
int dtab_ioctl_slot(struct dtab_ioc_slot __user *arg);

void dtab_unpublish_all(struct device *dev);

#endif /* _DTAB_PUBLISH_H */
