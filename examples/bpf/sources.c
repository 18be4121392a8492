// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Attaches sources.bpf.o to an Ethernet interface, and saves its two sketches for
 * "dtab merge": at the start, on SIGUSR1, and when SIGINT or SIGTERM ends the run.
 */
#include <err.h>
#include <fcntl.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <signal.h>
#include <string.h>
#include <dtab/file.h>
#include <dtab/sketch_libbpf.h>

/* These are the shapes of examples/module, so that the sketches of both merge. */
#define SIZE		4096
#define ROWS		4
#define WIDTH_BITS	12

/* On a tunnel, XDP would see no Ethernet header. */
static unsigned int find_interface(const char *name)
{
	const unsigned int ifindex = if_nametoindex(name);
	const int fd = ifindex ? socket(AF_UNIX, SOCK_DGRAM, 0) : -1;
	struct ifreq request = {};

	if (fd < 0 || !if_indextoname(ifindex, request.ifr_name) ||
	    ioctl(fd, SIOCGIFHWADDR, &request))
		err(1, "%s", name);
	if (request.ifr_hwaddr.sa_family != ARPHRD_ETHER &&
	    request.ifr_hwaddr.sa_family != ARPHRD_LOOPBACK)
		errx(1, "%s is not an Ethernet interface", name);
	close(fd);
	return ifindex;
}

static struct bpf_object *load_program(const char *path, int device, __u32 slot)
{
	struct bpf_object *object = bpf_object__open_file(path, NULL);
	const char *why;

	if (!object)
		err(1, "%s", path);
	if (dtab_bpf_distinct_setup(bpf_object__find_map_by_name(object, "distinct"), device, slot,
				    SIZE, &why) ||
	    dtab_bpf_counts_setup(bpf_object__find_map_by_name(object, "counts"), device, slot,
				  ROWS, WIDTH_BITS, &why))
		errx(1, "slot %u: %s", slot, why);
	if (bpf_object__load(object))
		err(1, "cannot load %s (is /sys/class/misc/dtab/bpf \"registered\"?)", path);
	return object;
}

/* A sketch tells of its function, so a new file is private. */
static void write_file(const char *path, const void *data, size_t len)
{
	const char *why;
	const int error = dtab_file_save_sketch(path, data, len, 0600, &why);

	if (error)
		errx(1, "%s: %s (%s)", path, why, strerror(-error));
}

static void save_both(struct bpf_object *object, int device, const char *distinct_path,
		      const char *counts_path)
{
	struct dtab_distinct *distinct;
	struct dtab_counts *counts;
	size_t first, second;
	const char *why;
	char *buf;

	if (dtab_bpf_distinct_read(bpf_object__find_map_fd_by_name(object, "distinct"), device,
				   &distinct, &why) ||
	    dtab_bpf_counts_read(bpf_object__find_map_fd_by_name(object, "counts"), device,
				 &counts, &why))
		errx(1, "%s", why);
	first = dtab_sketch_saved_bytes(dtab_distinct_describe(distinct));
	second = dtab_sketch_saved_bytes(dtab_counts_describe(counts));
	buf = malloc(first + second);
	if (!buf || dtab_distinct_save(distinct, buf, first) ||
	    dtab_counts_save(counts, buf + first, second))
		errx(1, "cannot save the sketches");
	write_file(distinct_path, buf, first);
	write_file(counts_path, buf + first, second);
	free(buf);
	dtab_distinct_destroy(distinct);
	dtab_counts_destroy(counts);
}

int main(int argc, char **argv)
{
	struct bpf_object *object;
	struct bpf_link *link;
	unsigned int ifindex;
	unsigned long slot;
	int device, number;
	sigset_t signals;
	char *end;

	if (argc != 6)
		errx(2, "usage: sources BPF_OBJECT INTERFACE SLOT DISTINCT_FILE COUNTS_FILE");
	slot = strtoul(argv[3], &end, 10);
	if (end == argv[3] || *end || slot >= DTAB_SLOTS)
		errx(2, "SLOT must be a number from 0 to %d", DTAB_SLOTS - 1);
	ifindex = find_interface(argv[2]);
	device = open(DTAB_DEVICE_PATH, O_RDONLY);
	if (device < 0)
		err(1, "%s: " DTAB_DEVICE_PATH, errno == ENOENT ? "load dtab" : "be root");
	object = load_program(argv[1], device, slot);

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGUSR1);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	link = bpf_program__attach_xdp(bpf_object__next_program(object, NULL), ifindex);
	if (!link)
		err(1, "cannot attach to %s", argv[2]);

	/* Saving at once shows a bad path now, and not after a day of counting. */
	do {
		save_both(object, device, argv[4], argv[5]);
	} while (!sigwait(&signals, &number) && number == SIGUSR1);
	bpf_link__destroy(link);
	save_both(object, device, argv[4], argv[5]);
	bpf_object__close(object);
	return 0;
}
