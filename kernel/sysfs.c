// SPDX-License-Identifier: GPL-2.0 OR MIT
/* /sys/class/misc/dtab; docs/ABI/sysfs-class-misc-dtab describes each file. */
#include <linux/device.h>
#include <dtab/dtab.h>

#include "bpf.h"
#include "state.h"
#include "sysfs.h"

/* A read-only file that holds the result of @emit, an expression that writes to buf. */
#define DTAB_ATTR(name, emit)								\
static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf)\
{											\
	return emit;									\
}											\
static DEVICE_ATTR_RO(name)

static int emit_scheme(char *buf, const struct dtab *fn)
{
	return sysfs_emit(buf, "%s\n", dtab_scheme_name(fn->info.scheme));
}

static int emit_bound(char *buf, const struct dtab *fn)
{
	if (fn->info.failure_bits == DTAB_NEVER_FAILS)
		return sysfs_emit(buf, "0\n");
	return sysfs_emit(buf, "2^-%u\n", fn->info.failure_bits);
}

static int emit_number(char *buf, u64 number)
{
	return sysfs_emit(buf, "%llu\n", number);
}

DTAB_ATTR(scheme, emit_scheme(buf, dtab_exported.keys32));
DTAB_ATTR(independence, emit_number(buf, dtab_exported.keys32->info.k));
DTAB_ATTR(failure_bound, emit_bound(buf, dtab_exported.keys32));
DTAB_ATTR(table_bytes, emit_number(buf, dtab_exported.keys32->info.table_bytes));

DTAB_ATTR(scheme64, emit_scheme(buf, dtab_exported.keys64));
DTAB_ATTR(independence64, emit_number(buf, dtab_exported.keys64->info.k));
DTAB_ATTR(failure_bound64, emit_bound(buf, dtab_exported.keys64));
DTAB_ATTR(table_bytes64, emit_number(buf, dtab_exported.keys64->info.table_bytes));

DTAB_ATTR(seeded, emit_number(buf, dtab_is_seeded()));
DTAB_ATTR(bpf, sysfs_emit(buf, "%s\n", dtab_bpf_state()));

static struct attribute *function_attrs[] = {
	&dev_attr_scheme.attr,
	&dev_attr_independence.attr,
	&dev_attr_failure_bound.attr,
	&dev_attr_table_bytes.attr,
	&dev_attr_scheme64.attr,
	&dev_attr_independence64.attr,
	&dev_attr_failure_bound64.attr,
	&dev_attr_table_bytes64.attr,
	&dev_attr_seeded.attr,
	&dev_attr_bpf.attr,
	NULL
};

DTAB_ATTR(kernel_keys, emit_number(buf, dtab_counter_read(DTAB_KERNEL_KEYS)));
DTAB_ATTR(device_keys, emit_number(buf, dtab_counter_read(DTAB_DEVICE_KEYS)));
DTAB_ATTR(bpf_keys, emit_number(buf, dtab_counter_read(DTAB_BPF_KEYS)));
DTAB_ATTR(descriptors, emit_number(buf, atomic_long_read(&dtab_descriptors)));
DTAB_ATTR(functions, emit_number(buf, dtab_live_functions()));
DTAB_ATTR(memory_bytes, emit_number(buf, dtab_live_bytes()));
DTAB_ATTR(user_bytes, emit_number(buf, atomic_long_read(&dtab_user_budget.used)));

static struct attribute *stats_attrs[] = {
	&dev_attr_kernel_keys.attr,
	&dev_attr_device_keys.attr,
	&dev_attr_bpf_keys.attr,
	&dev_attr_descriptors.attr,
	&dev_attr_functions.attr,
	&dev_attr_memory_bytes.attr,
	&dev_attr_user_bytes.attr,
	NULL
};

static const struct attribute_group function_group = { .attrs = function_attrs };
static const struct attribute_group stats_group = { .name = "stats", .attrs = stats_attrs };

const struct attribute_group *dtab_sysfs_groups[] = { &function_group, &stats_group, NULL };
