// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <dtab/ioctl.h>

#include "device.h"
#include "hasher.h"
#include "progress.h"

#define STRINGS_AT_ONCE	1024

#define OVER_CAP \
	"the device's users would pass their cap; raise /sys/module/dtab/parameters/max_user_bytes"

int hasher_local(struct hasher *h, const struct function_options *o)
{
	struct dtab_params params;
	int status;

	*h = (struct hasher){ .fd = -1 };
	status = function_seeded(o, &params) ?: function_create(&params, &h->fn);
	if (status)
		return status;
	h->info = *dtab_describe(h->fn);
	function_tell_seed(o, &params);
	return 0;
}

/* The ioctl gives only an errno, so @info comes from a check in this process. */
static int create_own(int fd, const struct dtab_params *params, const struct dtab_info *info)
{
	int err;

	function_progress(info);
	err = ioctl(fd, DTAB_IOC_CREATE, params) ? errno : 0;
	progress_stop();
	if (!err)
		return 0;
	return cmd_fail("the module cannot build %s (%s): %s", dtab_scheme_name(info->scheme),
			size_text(info->table_bytes), err == E2BIG ? OVER_CAP :
			err == EOPNOTSUPP ? "it lacks CONFIG_DTAB_ALL_SCHEMES" : strerror(err));
}

int hasher_device(struct hasher *h, const struct function_options *o)
{
	struct dtab_ioc_info query = { .key_bits = o->params.key_bits };
	int status;

	*h = (struct hasher){ .fd = -1 };
	status = o->given ? function_check(&o->params, &h->info) : 0;
	if (status)
		return status;
	h->fd = device_open();
	if (h->fd < 0)
		return EXIT_FAILURE;

	status = o->given ? create_own(h->fd, &o->params, &h->info) : 0;
	if (!status && ioctl(h->fd, DTAB_IOC_INFO, &query))
		status = cmd_fail("the module does not describe its function: %s", strerror(errno));
	if (status)
		hasher_close(h);
	h->info = query.info;
	return status;
}

void hasher_close(struct hasher *h)
{
	dtab_destroy(h->fn);
	if (h->fd >= 0)
		close(h->fd);
}

static int run_device(const struct hasher *h, const struct key_batch *b, void *hashes)
{
	struct dtab_ioc_hash numbers = {
		.keys = (uintptr_t)b->keys, .hashes = (uintptr_t)hashes, .count = b->count,
		.key_bits = h->info.key_bits, .hash_bits = h->info.hash_bits,
	};
	struct dtab_ioc_hash_bytes strings = {
		.data = (uintptr_t)b->data, .size = b->size, .lengths = (uintptr_t)b->keys,
		.hashes = (uintptr_t)hashes, .count = b->count, .hash_bits = h->info.hash_bits,
	};

	if (b->data)
		return ioctl(h->fd, DTAB_IOC_HASH_BYTES, &strings) ? -errno : 0;
	return ioctl(h->fd, DTAB_IOC_HASH, &numbers) ? -errno : 0;
}

/* The batch has its strings end to end, and their lengths in place of keys. */
static int run_strings(const struct dtab *fn, const struct key_batch *b, void *hashes)
{
	const size_t hash_size = dtab_describe(fn)->hash_bits / 8;
	struct dtab_string strings[STRINGS_AT_ONCE];
	const u64 *length = b->keys;
	const char *at = b->data;
	size_t done, n, i;
	int err = 0;

	for (done = 0; done < b->count && !err; done += n) {
		n = min_t(size_t, b->count - done, STRINGS_AT_ONCE);
		for (i = 0; i < n; i++, at += *length++)
			strings[i] = (struct dtab_string){ at, *length };
		err = dtab_eval_bytes_array(fn, strings, hashes + done * hash_size, hash_size, n);
	}
	return err;
}

int hasher_run(const struct hasher *h, struct key_batch *b, void *hashes)
{
	if (!h->fn)
		return run_device(h, b, hashes);
	if (b->data)
		return run_strings(h->fn, b, hashes);
	return dtab_eval_array(h->fn, b->keys, h->info.key_bits / 8, hashes, h->info.hash_bits / 8,
			       b->count);
}
