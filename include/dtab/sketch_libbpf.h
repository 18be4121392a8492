/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The loader's side of <dtab/sketch_bpf.h>: it sets up a program's sketches, and
 * reads them into those of <dtab/sketch.h>. Link with -ldtab and -lbpf. All of it
 * is inline, so that libdtab does not depend on libbpf.
 *
 * A program cannot see which function a slot holds. So setting up records that in
 * the map, and reading refuses if the slot then holds another. A function that was
 * replaced and put back in between goes unseen, and leaves a wrong sketch.
 *
 * @why, unless it is %NULL, gets a constant string on failure.
 */
#ifndef _DTAB_SKETCH_LIBBPF_H
#define _DTAB_SKETCH_LIBBPF_H

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <dtab/ioctl.h>
#include <dtab/sketch.h>
#include <dtab/sketch_map.h>

#define DTAB_MAP_NO_MEMORY	"there is not enough memory for the sketch"

/* A map that is being set up or read. @pages holds every CPU's copy of one page. */
struct dtab_map {
	int fd, cpus;
	union dtab_map_page *pages;
	struct dtab_map_head head;
	struct dtab_ioc_slot slot;
};

static inline int dtab_map_refuse(const char **why, int err, const char *reason)
{
	if (why)
		*why = reason;
	return err;
}

/* The pages after the head. */
static inline __u32 dtab_map_pages(const struct dtab_map_head *head)
{
	if (head->layout == DTAB_MAP_DISTINCT)
		return head->size / DTAB_MAP_NODES + 1;
	return ((head->rows << head->width_bits) + DTAB_MAP_COUNTERS - 1) / DTAB_MAP_COUNTERS;
}

static inline int dtab_map_begin(struct dtab_map *m, int fd, const char **why)
{
	memset(m, 0, sizeof(*m));
	m->fd = fd;
	m->cpus = libbpf_num_possible_cpus();
	if (m->cpus < 0)
		return dtab_map_refuse(why, m->cpus, "cannot find the number of CPUs");
	m->pages = (union dtab_map_page *)calloc(m->cpus, sizeof(*m->pages));
	return m->pages ? 0 : dtab_map_refuse(why, -ENOMEM, DTAB_MAP_NO_MEMORY);
}

static inline int dtab_map_ask_slot(struct dtab_map *m, int device, __u32 slot, const char **why)
{
	if (slot >= DTAB_SLOTS)
		return dtab_map_refuse(why, -EINVAL, "a slot is a number from 0 to 63");
	m->slot.slot = slot;
	if (!ioctl(device, DTAB_IOC_SLOT, &m->slot))
		return 0;
	return dtab_map_refuse(why, -errno, errno == ENOENT ?
			       "the slot is empty; fill it with dtab publish" :
			       "cannot ask " DTAB_DEVICE_PATH " about the slot");
}

#if LIBBPF_MAJOR_VERSION > 1 || LIBBPF_MINOR_VERSION >= 4
/* The kernel's BPF_F_TOKEN_FD, which an older <linux/bpf.h> lacks. */
#define DTAB_MAP_F_TOKEN_FD	0x10000U

/*
 * libbpf makes an object's BPF token only when it loads the object, which is too
 * late for a setup. So this makes one from the same place. Returns its descriptor,
 * or a negative number if nothing is delegated there.
 */
static inline int dtab_map_add_token(struct bpf_map_create_opts *options)
{
	const char *path = getenv("LIBBPF_BPF_TOKEN_PATH");
	const int bpffs = open(path ? path : "/sys/fs/bpf", O_RDONLY | O_NONBLOCK);
	int token;

	if (bpffs < 0)
		return -1;
	token = bpf_token_create(bpffs, NULL);
	close(bpffs);
	if (token >= 0) {
		options->token_fd = token;
		options->map_flags |= DTAB_MAP_F_TOKEN_FD;
	}
	return token;
}
#else
static inline int dtab_map_add_token(struct bpf_map_create_opts *options)
{
	(void)options;
	return -1;
}
#endif

/* Makes an empty map of the size that @m->head needs, as @m->fd. */
static inline int dtab_map_allocate(struct dtab_map *m, const char *name, const char **why)
{
	struct bpf_map_create_opts options;
	int token, err;

	memset(&options, 0, sizeof(options));
	options.sz = sizeof(options);
	token = dtab_map_add_token(&options);
	m->fd = bpf_map_create(BPF_MAP_TYPE_PERCPU_ARRAY, name, sizeof(__u32), sizeof(*m->pages),
			       1 + dtab_map_pages(&m->head), &options);
	err = m->fd < 0 ? -errno : 0;
	if (token >= 0)
		close(token);
	if (err == -ENOMEM)
		return dtab_map_refuse(why, err, DTAB_MAP_NO_MEMORY);
	if (err == -EPERM)
		return dtab_map_refuse(why, err,
				       "creating the sketch's map takes CAP_BPF, or a BPF token from /sys/fs/bpf or LIBBPF_BPF_TOKEN_PATH");
	return err ? dtab_map_refuse(why, err, "cannot create the sketch's map") : 0;
}

/* Makes a map with the head @m->head, and has libbpf use it in place of @map. */
static inline int dtab_map_create(struct dtab_map *m, struct bpf_map *map, const char **why)
{
	const __u32 zero = 0;
	int cpu, err;

	if (!map || bpf_map__type(map) != BPF_MAP_TYPE_PERCPU_ARRAY ||
	    bpf_map__value_size(map) != sizeof(*m->pages))
		return dtab_map_refuse(why, -EINVAL, "the map is no struct dtab_bpf_sketch");
	/*
	 * A loaded program keeps its old map, and would never fill the new one. libbpf
	 * has no call that asks about that, but its setters refuse once it is too late.
	 */
	if (bpf_map__set_autocreate(map, bpf_map__autocreate(map)))
		return dtab_map_refuse(why, -EBUSY,
				       "a sketch must be set up once, before the object is loaded");
	m->head.slot = m->slot.slot;
	m->head.fingerprint = m->slot.fingerprint;
	m->head.k = m->slot.info.k;
	m->head.ceiling = ~0ULL;
	for (cpu = 0; cpu < m->cpus; cpu++)
		m->pages[cpu].head = m->head;

	err = dtab_map_allocate(m, bpf_map__name(map), why);
	if (err)
		return err;
	err = bpf_map_update_elem(m->fd, &zero, m->pages, BPF_ANY) ||
	      bpf_map__reuse_fd(map, m->fd) ? -errno : 0;
	close(m->fd);
	return err ? dtab_map_refuse(why, err, "cannot set up the sketch's map") : 0;
}

static inline int dtab_map_fetch(struct dtab_map *m, __u32 key, const char **why)
{
	if (bpf_map_lookup_elem(m->fd, &key, m->pages))
		return dtab_map_refuse(why, -errno, "cannot read the sketch's map");
	return 0;
}

/* Reads the head, and refuses a sketch that is not whole or not of one function. */
static inline int dtab_map_check(struct dtab_map *m, int device, __u32 layout, const char **why)
{
	struct bpf_map_info info;
	__u32 len = sizeof(info);
	int cpu, err;

	if (m->fd < 0)
		return dtab_map_refuse(why, -EINVAL,
				       "the map was not found, or is neither set up nor loaded");
	/* A lookup in a map of larger values would overrun the buffer. */
	memset(&info, 0, sizeof(info));
	if (bpf_obj_get_info_by_fd(m->fd, &info, &len) || info.type != BPF_MAP_TYPE_PERCPU_ARRAY ||
	    info.value_size != sizeof(*m->pages))
		return dtab_map_refuse(why, -EINVAL, "the map is no struct dtab_bpf_sketch");
	err = dtab_map_fetch(m, 0, why);
	if (err)
		return err;
	m->head = m->pages[0].head;
	if (!m->head.layout)
		return dtab_map_refuse(why, -EINVAL,
				       "the map was never set up; do that before the object is loaded");
	if (m->head.layout != layout)
		return dtab_map_refuse(why, -EINVAL,
				       "the map was not set up for this kind of sketch");

	for (cpu = 0; cpu < m->cpus; cpu++) {
		if (m->pages[cpu].head.misplaced)
			return dtab_map_refuse(why, -EINVAL,
					       "a program took the map for another kind of sketch");
		if (m->pages[cpu].head.unhashed)
			return dtab_map_refuse(why, -ENODATA,
					       "keys were lost: the slot was empty or hashing failed");
		if (m->pages[cpu].head.nested)
			return dtab_map_refuse(why, -ENODATA,
					       "keys were lost: one update interrupted another");
	}

	err = dtab_map_ask_slot(m, device, m->head.slot, why);
	if (err && err != -ENOENT)
		return err;
	if (err || m->slot.fingerprint != m->head.fingerprint || m->slot.info.k != m->head.k ||
	    m->slot.info.key_bits != 64 || m->slot.info.hash_bits != 64)
		return dtab_map_refuse(why, -ESTALE,
				       "the slot's function has changed since the sketch was set up");
	return 0;
}

static inline int dtab_map_read_values(struct dtab_map *m, struct dtab_distinct *sketch,
				       const char **why)
{
	uint64_t hashes[DTAB_MAP_NODES];
	__u32 page, i, n;
	int cpu, err;

	for (page = 0; page < dtab_map_pages(&m->head); page++) {
		err = dtab_map_fetch(m, 1 + page, why);
		if (err)
			return err;
		for (cpu = 0; cpu < m->cpus; cpu++) {
			const struct dtab_map_node *nodes = m->pages[cpu].nodes;

			for (i = 0, n = 0; i < DTAB_MAP_NODES; i++) {
				if (nodes[i].inverse)
					hashes[n++] = dtab_swap(~nodes[i].inverse);
			}
			dtab_distinct_add_hashes(sketch, hashes, n);
		}
	}
	return 0;
}

static inline int dtab_map_read_counters(struct dtab_map *m, struct dtab_counts *sketch,
					 const char **why)
{
	const __u32 pages = dtab_map_pages(&m->head);
	uint64_t *sums = (uint64_t *)calloc(pages, sizeof(*m->pages)), *sum = sums;
	int cpu, err = sums ? 0 : dtab_map_refuse(why, -ENOMEM, DTAB_MAP_NO_MEMORY);
	__u32 page, i;

	for (page = 0; !err && page < pages; page++, sum += DTAB_MAP_COUNTERS) {
		err = dtab_map_fetch(m, 1 + page, why);
		for (cpu = 0; !err && cpu < m->cpus; cpu++) {
			for (i = 0; i < DTAB_MAP_COUNTERS; i++)
				sum[i] = dtab_add_or_stop(sum[i], m->pages[cpu].counters[i]);
		}
	}
	if (!err)
		dtab_counts_add_counters(sketch, sums);
	free(sums);
	return err;
}

/**
 * dtab_bpf_distinct_setup() - make a BPF program's map a sketch of distinct keys
 * @map: a &struct dtab_bpf_sketch, in an object that is open and not yet loaded
 * @device: a descriptor of /dev/dtab
 * @slot: the slot of the function, which must stay there until the last reading
 * @size: as for dtab_distinct_create(). A value takes 16 bytes on every possible CPU.
 * @why: gets the cause of a failure
 *
 * Call it once for each map. A second call before loading replaces the first, but
 * with libbpf 1.6 or later it is refused. A failure leaves the map as it was.
 *
 * With libbpf 1.4 or later, the map is made with a BPF token from the path in the
 * environment variable LIBBPF_BPF_TOKEN_PATH, or else from /sys/fs/bpf, if there is
 * one to be had. libbpf does not disclose an object's own bpf_token_path.
 *
 * Return: 0; -EBUSY if the object is loaded already; -ENOENT for an empty slot; an
 * error of dtab_distinct_create(), as for a function that is too weak or too
 * narrow; or an error of bpf(2).
 */
static inline int dtab_bpf_distinct_setup(struct bpf_map *map, int device, __u32 slot, __u32 size,
					  const char **why)
{
	struct dtab_distinct *trial = NULL;
	struct dtab_map m;
	int err = dtab_map_begin(&m, -1, why);

	m.head.layout = DTAB_MAP_DISTINCT;
	m.head.size = size;
	if (!err)
		err = dtab_map_ask_slot(&m, device, slot, why);
	if (!err)
		err = dtab_distinct_create_for(&m.slot.info, m.slot.fingerprint, size, &trial, why);
	dtab_distinct_destroy(trial);
	if (!err)
		err = dtab_map_create(&m, map, why);
	free(m.pages);
	return err;
}

/**
 * dtab_bpf_distinct_read() - the sketch of the keys that BPF programs have added
 * @map_fd: the descriptor of a map from dtab_bpf_distinct_setup(). The map is not changed.
 * @device: a descriptor of /dev/dtab
 * @sketch: gets a new sketch of all CPUs' keys, or %NULL on failure. It can be
 *	merged and saved, but takes no keys. Free it with dtab_distinct_destroy().
 * @why: gets the cause of a failure
 *
 * Programs may be running. The result is then exactly the sketch of all keys that
 * were added before the call, and of some that were added during it.
 *
 * A function that was replaced and then put back goes unseen, and leaves a wrong sketch.
 *
 * Return: 0; -ESTALE if the slot's function has changed; -ENODATA if a key was
 * ever lost; -EINVAL if the map was not set up as such a sketch; -ENOMEM; or an
 * error of bpf(2).
 */
static inline int dtab_bpf_distinct_read(int map_fd, int device, struct dtab_distinct **sketch,
					 const char **why)
{
	struct dtab_map m;
	int pass, err = dtab_map_begin(&m, map_fd, why);

	*sketch = NULL;
	if (!err)
		err = dtab_map_check(&m, device, DTAB_MAP_DISTINCT, why);
	if (!err)
		err = dtab_distinct_create_for(&m.slot.info, m.slot.fingerprint, m.head.size,
					       sketch, why);
	/*
	 * The first pass misses a value only if it is overwritten meanwhile. From then
	 * on every node of its CPU holds a smaller one. The second pass sees those, and
	 * they would have pushed out the missing value anyway.
	 */
	for (pass = 0; !err && pass < 2; pass++)
		err = dtab_map_read_values(&m, *sketch, why);
	if (!err)
		err = dtab_map_check(&m, device, DTAB_MAP_DISTINCT, why);
	if (err) {
		dtab_distinct_destroy(*sketch);
		*sketch = NULL;
	}
	free(m.pages);
	return err;
}

/**
 * dtab_bpf_counts_setup() - make a BPF program's map a count-min sketch
 * @map: a &struct dtab_bpf_sketch, in an object that is open and not yet loaded
 * @device: a descriptor of /dev/dtab
 * @slot: the slot of the function, which must stay there until the last reading
 * @rows: as for dtab_counts_create()
 * @width_bits: likewise. A counter takes 8 bytes on every possible CPU.
 * @why: gets the cause of a failure
 *
 * What dtab_bpf_distinct_setup() says of a second call and of tokens applies here too.
 *
 * Return: 0; -EBUSY if the object is loaded already; -ENOENT for an empty slot; an
 * error of dtab_counts_create(), as for a function that is too weak or too narrow;
 * or an error of bpf(2).
 */
static inline int dtab_bpf_counts_setup(struct bpf_map *map, int device, __u32 slot, __u32 rows,
					__u32 width_bits, const char **why)
{
	struct dtab_counts *trial = NULL;
	struct dtab_map m;
	int err = dtab_map_begin(&m, -1, why);

	m.head.layout = DTAB_MAP_COUNTS;
	m.head.rows = rows;
	m.head.width_bits = width_bits;
	if (!err)
		err = dtab_map_ask_slot(&m, device, slot, why);
	if (!err)
		err = dtab_counts_create_for(&m.slot.info, m.slot.fingerprint, rows, width_bits,
					     &trial, why);
	dtab_counts_destroy(trial);
	if (!err)
		err = dtab_map_create(&m, map, why);
	free(m.pages);
	return err;
}

/**
 * dtab_bpf_counts_read() - the sketch of the counts that BPF programs have added
 * @map_fd: the descriptor of a map from dtab_bpf_counts_setup(). The map is not changed.
 * @device: a descriptor of /dev/dtab
 * @sketch: gets a new sketch of all CPUs' counts, or %NULL on failure. To ask about
 *	a key, merge it into one that has the function. Free it with dtab_counts_destroy().
 * @why: gets the cause of a failure
 *
 * Programs may be running. Each estimate then lies between what it would have been
 * at the start of the call and at its end.
 *
 * A function that was replaced and then put back goes unseen, and leaves a wrong sketch.
 *
 * Return: the same as dtab_bpf_distinct_read().
 */
static inline int dtab_bpf_counts_read(int map_fd, int device, struct dtab_counts **sketch,
				       const char **why)
{
	struct dtab_map m;
	int err = dtab_map_begin(&m, map_fd, why);

	*sketch = NULL;
	if (!err)
		err = dtab_map_check(&m, device, DTAB_MAP_COUNTS, why);
	if (!err)
		err = dtab_counts_create_for(&m.slot.info, m.slot.fingerprint, m.head.rows,
					     m.head.width_bits, sketch, why);
	if (!err)
		err = dtab_map_read_counters(&m, *sketch, why);
	if (!err)
		err = dtab_map_check(&m, device, DTAB_MAP_COUNTS, why);
	if (err) {
		dtab_counts_destroy(*sketch);
		*sketch = NULL;
	}
	free(m.pages);
	return err;
}

#endif /* _DTAB_SKETCH_LIBBPF_H */
