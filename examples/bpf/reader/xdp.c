// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Attaches the program by an XDP link, which the kernel removes when its process ends.
 * A refused link yields only an errno, so the reasons are worked out here.
 */
#include <err.h>
#include <errno.h>
#include <linux/if_link.h>
#include <string.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "reader.h"

#define INSTEAD	"From Linux 6.2 on, the sampler works there without --xdp."

/* An interface has room for one program, whether that is native or generic. */
static void refuse_if_taken(const struct interface *interface)
{
	struct bpf_xdp_query_opts query = { .sz = sizeof(query) };
	struct bpf_prog_info info = {};
	__u32 id, size = sizeof(info);
	int fd;

	if (bpf_xdp_query(interface->index, 0, &query))
		return;
	id = query.drv_prog_id ? query.drv_prog_id : query.skb_prog_id;
	if (!id)
		return;
	fd = bpf_prog_get_fd_by_id(id);
	if (fd >= 0)
		bpf_obj_get_info_by_fd(fd, &info, &size);
	errx(1, "%s already has an XDP program, %s (id %u), and can have only one. " INSTEAD,
	     interface->name, *info.name ? info.name : "unnamed", id);
}

static const char *native_refusal(int error)
{
	switch (error) {
	case EOPNOTSUPP:
		return "its driver has no native XDP, or none with the present offloads";
	case EINVAL:
	case ERANGE:
		return "its driver refuses native XDP with the present MTU, queues or features";
	case ENOMEM:
	case ENOSPC:
		return "its driver lacks the memory or the queues for native XDP";
	default:
		return strerror(error);
	}
}

static void explain_refusal(const struct interface *interface, int error)
{
	const char *name = interface->name;

	refuse_if_taken(interface);
	if (interface_state(interface) == LINK_GONE)
		errx(1, "%s has gone away", name);
	if (error == EEXIST)
		errx(1, "%s is part of a device, such as a bond, that has an XDP program. " INSTEAD,
		     name);
	if (error == EPERM)
		errx(1, "no permission to attach XDP to %s: be root, with CAP_NET_ADMIN", name);
	errx(1, "%s refuses both native and generic XDP (%s). " INSTEAD, name, strerror(error));
}

/* Returns the link, or a negative errno. */
static int create_link(const struct interface *interface, int program, __u32 mode)
{
	LIBBPF_OPTS(bpf_link_create_opts, options, .flags = mode);

	return bpf_link_create(program, interface->index, BPF_XDP, &options);
}

int xdp_attach(const struct interface *interface, int program)
{
	int native, generic;

	if (!interface->ethernet)
		errx(1, "%s has no Ethernet headers, which the XDP program needs. " INSTEAD,
		     interface->name);
	refuse_if_taken(interface);
	native = create_link(interface, program, XDP_FLAGS_DRV_MODE);
	if (native >= 0)
		return native;
	generic = create_link(interface, program, XDP_FLAGS_SKB_MODE);
	if (generic < 0)
		explain_refusal(interface, -generic);
	warnx("using the slower generic XDP on %s: %s", interface->name, native_refusal(-native));
	return generic;
}

/* A link outlives its interface, and an administrator can detach it too. */
bool xdp_attached(int fd)
{
	struct bpf_link_info info = {};
	__u32 size = sizeof(info);

	if (bpf_obj_get_info_by_fd(fd, &info, &size))
		err(1, "cannot ask about the XDP link");
	return info.xdp.ifindex;
}
