// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Callers that are confined to some NUMA nodes. Node 1 has only movable memory,
 * so the kernel takes its own from elsewhere. Node 2 has ordinary memory, and
 * tables must leave room there for the caller's own pages.
 *
 * guest: -k 6.12 --cpus 3 --node 128 --node 128 --append memhp_default_state=offline
 * guest: --program tests/guest/test_nodes.c,guest.c
 */
#include <glob.h>
#include <linux/mempolicy.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "guest.h"

#define CGROUPS		"/tmp/cgroups/"
#define NODE_BYTES	(128 * MIB)

struct confinement {
	const char *name;
	const char *cpuset;
	unsigned long binding;
};

static const struct dtab_params double32 = { .scheme = DTAB_DOUBLE32 };

static void bring_online(const char *pattern, const char *state)
{
	glob_t found;

	must(!glob(pattern, 0, NULL, &found) && found.gl_pathc == 1);
	write_text(found.gl_pathv[0], "%s", state);
	globfree(&found);
}

static void confine(const struct confinement *c)
{
	write_text(CGROUPS "job/cpuset.mems", "%s", c->cpuset);
	write_text(CGROUPS "job/cgroup.procs", "0");
	must(!c->binding || !syscall(SYS_set_mempolicy, MPOL_BIND, &c->binding, 8));
}

static int create_one(const void *confinement)
{
	confine(confinement);
	return dev_create(dev_open(), &double32);
}

/* Gives ENOMEM if some tables fitted, and the node still has room for a program. */
static int fill_node(const void *confinement)
{
	int err = 0;

	must(!create_one(confinement));
	while (!err && stat_of("user_bytes") < NODE_BYTES)
		err = dev_create(dev_open(), &double32);
	memset(map(16 * MIB), 1, 16 * MIB);
	return err;
}

int main(void)
{
	static const struct confinement movable[] = {
		{ "bound to the movable node", "0-2", 1 << 1 },
		{ "in a cpuset of the movable node", "1", 0 },
	};
	static const struct confinement ordinary[] = {
		{ "bound to the small node", "0-2", 1 << 2 },
		{ "in a cpuset of the small node", "2", 0 },
		{ "in a cpuset of both, and bound to the movable one", "1-2", 1 << 1 },
	};

	bring_online("/sys/devices/system/node/node1/memory[0-9]*/state", "online_movable");
	bring_online("/sys/devices/system/node/node2/memory[0-9]*/state", "online_kernel");
	must(!mkdir(CGROUPS, 0700) && !mount("none", CGROUPS, "cgroup2", 0, NULL));
	write_text(CGROUPS "cgroup.subtree_control", "+cpuset");
	must(!mkdir(CGROUPS "job", 0700));

	for (size_t i = 0; i < ARRAY_SIZE(movable); i++)
		is(reap(spawn(create_one, &movable[i])), 0, "%s: a function fits", movable[i].name);
	for (size_t i = 0; i < ARRAY_SIZE(ordinary); i++)
		is(reap(spawn(fill_node, &ordinary[i])), ENOMEM, "%s: some fit, and then ENOMEM",
		   ordinary[i].name);
	is(read_field("/proc/vmstat", "oom_kill "), 0, "nobody is killed");
	return done();
}
