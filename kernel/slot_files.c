// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The directory in sysfs of each slot that holds a function. */
#include <linux/device.h>
#include <linux/slab.h>

#include "slots.h"
#include "sysfs.h"

enum slot_field {
	SCHEME, INDEPENDENCE, KEY_BITS, HASH_BITS, TABLE_BYTES, FINGERPRINT, SLOT_FIELDS
};

static const char *const slot_names[SLOT_FIELDS] = {
	[SCHEME] = "scheme", [INDEPENDENCE] = "independence", [KEY_BITS] = "key_bits",
	[HASH_BITS] = "hash_bits", [TABLE_BYTES] = "table_bytes", [FINGERPRINT] = "fingerprint",
};

struct slot_file {
	struct device_attribute attr;
	u32 slot;
	enum slot_field field;
};

static struct slot_dir {
	char name[sizeof("slot4294967295")];
	struct slot_file files[SLOT_FIELDS];
	struct attribute *attrs[SLOT_FIELDS + 1];
	struct attribute_group group;
} *slot_dirs[DTAB_SLOTS];

static ssize_t slot_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct slot_file *file = container_of(attr, struct slot_file, attr);
	struct dtab_ioc_slot desc = { .slot = file->slot };

	/* The files come an instant before the function. */
	if (dtab_slot_describe(&desc))
		return -ENOENT;
	switch (file->field) {
	case SCHEME:
		return sysfs_emit(buf, "%s\n", dtab_scheme_name(desc.info.scheme));
	case INDEPENDENCE:
		return sysfs_emit(buf, "%u\n", desc.info.k);
	case KEY_BITS:
		return sysfs_emit(buf, "%u\n", desc.info.key_bits);
	case HASH_BITS:
		return sysfs_emit(buf, "%u\n", desc.info.hash_bits);
	case TABLE_BYTES:
		return sysfs_emit(buf, "%llu\n", desc.info.table_bytes);
	default:
		return sysfs_emit(buf, "%016llx\n", desc.fingerprint);
	}
}

int dtab_sysfs_add_slot(struct device *dev, u32 slot)
{
	struct slot_dir *dir = kzalloc(sizeof(*dir), GFP_KERNEL);
	int i, err;

	if (!dir)
		return -ENOMEM;
	for (i = 0; i < SLOT_FIELDS; i++) {
		/* A fingerprint confirms a guess at the seed. */
		const umode_t mode = i == FINGERPRINT ? 0400 : 0444;

		dir->files[i] = (struct slot_file){
			.attr.attr = { .name = slot_names[i], .mode = mode },
			.attr.show = slot_show,
			.slot = slot,
			.field = i,
		};
		dir->attrs[i] = &dir->files[i].attr.attr;
		sysfs_attr_init(dir->attrs[i]);
	}
	snprintf(dir->name, sizeof(dir->name), "slot%u", slot);
	dir->group = (struct attribute_group){ .name = dir->name, .attrs = dir->attrs };

	err = device_add_group(dev, &dir->group);
	if (err)
		kfree(dir);
	else
		slot_dirs[slot] = dir;
	return err;
}

void dtab_sysfs_remove_slot(struct device *dev, u32 slot)
{
	device_remove_group(dev, &slot_dirs[slot]->group);
	kfree(slot_dirs[slot]);
	slot_dirs[slot] = NULL;
}
