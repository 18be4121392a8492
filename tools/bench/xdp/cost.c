// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * cost ROUNDS FRAME...: times XDP programs in the kernel's test run, on each of
 * the frames in /data. It prints "FRAME/NAME nanoseconds 1" for each round.
 *
 * guest: --lib bpf --bpf examples/bpf/sampler.bpf.c --bpf tools/bench/xdp/empty.bpf.c
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <dtab/ioctl.h>

#include "../../../examples/bpf/sampler.h"

#define CONTESTANTS	3

static struct contestant {
	const char *name, *file;
	__u32 k, packets;
	struct bpf_object *object;
	struct bpf_program *program;
} contestants[CONTESTANTS] = {
	{ "empty", "empty.bpf.o", 0, 500000, NULL, NULL },
	{ "sampler-k10", "sampler.bpf.o", 10, 50000, NULL, NULL },
	{ "sampler-k100", "sampler.bpf.o", 100, 50000, NULL, NULL },
};

/* At a rate of zero every packet is hashed, and none is reported. */
static void set_up(struct contestant *c, __u32 slot)
{
	const struct dtab_ioc_publish request = { slot, 0, { .scheme = DTAB_WORD, .k = c->k } };
	const struct settings settings = { .slot = slot };

	c->object = bpf_object__open_file(c->file, NULL);
	if (!c->object)
		err(1, "%s", c->file);
	c->program = bpf_object__find_program_by_name(c->object, c->k ? "sample_xdp" : "empty");
	if (!c->program || bpf_object__load(c->object))
		err(1, "%s", c->file);
	if (c->k && (ioctl(open(DTAB_DEVICE_PATH, O_RDONLY), DTAB_IOC_PUBLISH, &request) ||
		     bpf_map_update_elem(bpf_object__find_map_fd_by_name(c->object, ".bss"),
					 &(int){ 0 }, &settings, BPF_ANY)))
		err(1, "%s", c->name);
}

static __u64 hashed(const struct contestant *c)
{
	__u64 count = 0;

	/* The guest has one processor. */
	if (c->k && bpf_map_lookup_elem(bpf_object__find_map_fd_by_name(c->object, "fates"),
					&(__u32){ NOT_SAMPLED }, &count))
		err(1, "%s", c->name);
	return count;
}

static void time_one(const struct contestant *c, const char *path)
{
	struct bpf_test_run_opts options = { .sz = sizeof(options), .repeat = c->packets };
	const __u64 before = hashed(c);
	const int fd = open(path, O_RDONLY);
	char frame[256];

	options.data_in = frame;
	options.data_size_in = read(fd, frame, sizeof(frame));
	close(fd);
	if (bpf_prog_test_run_opts(bpf_program__fd(c->program), &options))
		err(1, "%s", path);
	if (c->k && hashed(c) - before != c->packets)
		errx(1, "%s did not hash every packet", c->name);
	printf("%s/%s %u 1\n", path, c->name, options.duration);
}

int main(int argc, char **argv)
{
	if (argc < 3 || chdir("/data"))
		errx(2, "usage: cost ROUNDS FRAME..., in a guest");
	for (int i = 0; i < CONTESTANTS; i++)
		set_up(&contestants[i], i);
	for (int round = atoi(argv[1]); round > 0; round--) {
		for (int i = 2 * CONTESTANTS; i < argc * CONTESTANTS; i++)
			time_one(&contestants[i % CONTESTANTS], argv[i / CONTESTANTS]);
	}
	return 0;
}
