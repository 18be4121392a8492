/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Where a path leads. */
#ifndef _DTAB_LIB_PLACE_H
#define _DTAB_LIB_PLACE_H

#include <limits.h>
#include <stdbool.h>

/**
 * struct place - a name in a folder, so that no path grows too long
 * @folder: an O_PATH descriptor
 * @name: the name, which need not exist. Some file systems limit characters, and not bytes.
 * @is_open_file: @name is a link in /proc, which leads to an open file and not to a name
 * @descriptor: the number of that file in this process, or -1
 */
struct place {
	int folder;
	char name[NAME_MAX * 4 + 1];
	bool is_open_file;
	int descriptor;
};

/* Returns 0, after which the caller closes @p->folder, or a negative errno. */
int dtab_place_find(struct place *p, const char *path, bool follow_links);

/* The descriptor of this process that @path names, as /dev/stderr names 2, or -1. */
int dtab_descriptor_of(const char *path);

#endif /* _DTAB_LIB_PLACE_H */
