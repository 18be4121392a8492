// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What an unprivileged opener can and cannot do. */
#include <sys/mman.h>
#include <sys/stat.h>

#include "suites.h"

#define NOBODY		65534
#define CAP		PARAMETERS "max_user_bytes"
#define CGROUP		"/sys/fs/cgroup/limits/"
/* A cgroup is charged 64 pages at a time. */
#define CGROUP_SLACK	(512 * KIB)
#define MAX_FDS		512

static const struct dtab_params double32 = { .scheme = DTAB_DOUBLE32 };
/* Between 4 and 8 MiB in one piece, which only vmalloc can give. */
static const struct dtab_params grid = { .scheme = DTAB_GRID, .k = 1400 };

/* With an effective user other than root, a process has no capability in effect. */
static void become(uid_t user)
{
	must(!seteuid(0) && !setegid(user) && !seteuid(user));
}

static void node_is_for_root(void)
{
	struct stat node;

	must(!stat(DTAB_DEVICE_PATH, &node));
	ok(node.st_mode == (S_IFCHR | 0600) && !node.st_uid, "the node is root's, with mode 0600");
	become(NOBODY);
	ok(open(DTAB_DEVICE_PATH, O_RDONLY) < 0 && errno == EACCES, "others cannot open it");
	ok(open(CAP, O_WRONLY) < 0 && errno == EACCES, "others cannot raise the cap");
	become(0);
}

/* Whether @fd repeats the exported function. One 32-bit hash may do so by chance. */
static bool shows(int fd, uint32_t bits, const struct probe_hash *exported)
{
	struct dtab_info info = dev_info(fd, bits);
	uint64_t size = sizeof(exported->keys), hash = 0;
	int same = 0;

	for (size_t i = 0; i < PROBE_KEYS; i++)
		same += dev_one(fd, &info, exported->keys[i]) == exported->single[i];
	must(bits == 32 || !dev_hash_bytes(fd, &info, exported->keys, &size, &hash, 1));
	return same > 1 || (bits == 64 && hash == exported->bytes);
}

static void exported_functions_are_out_of_reach(void)
{
	for (uint32_t bits = 32; bits <= 64; bits += 32) {
		struct dtab_params alike = { .key_bits = bits };
		struct probe_hash exported;
		int fd;

		must(!probe_hash(NULL, bits, &exported));
		become(NOBODY);
		fd = dev_open();
		ok(!shows(fd, bits, &exported), "the %u-bit device function is not exported", bits);
		alike.scheme = dev_info(fd, bits).scheme;
		must(!dev_create(fd, &alike));
		ok(!shows(fd, bits, &exported), "nor is an own function of its kind");
		close(fd);
		become(0);
	}
}

/* The cgroup's figure is the memory really taken, whatever the module believes. */
static void many_descriptors(const char *name, const struct dtab_params *params, long long cap)
{
	long long before = read_number(CGROUP "memory.current"), taken, counted;
	int fds[MAX_FDS], n = 0, err = 0;

	write_text(CAP, "%lld", cap);
	become(NOBODY);
	while (!err && n < MAX_FDS) {
		fds[n] = dev_open();
		err = dev_create(fds[n++], params);
	}
	become(0);
	taken = read_number(CGROUP "memory.current") - before;
	counted = stat_of("user_bytes");
	ok(err == E2BIG && counted > cap / 2 && counted <= cap && taken <= cap + CGROUP_SLACK,
	   "%d descriptors with %s take %lld KiB of a cap of %lld, and then E2BIG", n - 1, name,
	   taken / KIB, cap / KIB);
	while (n--)
		close(fds[n]);
	is(stat_of("user_bytes"), 0, "closing them frees it all");
}

static void cap_holds(void)
{
	const struct dtab_params tiny = { .scheme = DTAB_POLY, .k = 2 };
	const struct dtab_params compact32 = { .scheme = DTAB_COMPACT32, .flags = DTAB_SEEDED };
	const struct dtab_params recursive = { .scheme = DTAB_RECURSIVE };
	long long cap = read_number(CAP);
	int fd;

	is(cap, 256 * MIB, "the cap is 256 MiB by default");
	many_descriptors("double32", &double32, 17 * MIB);
	many_descriptors("compact32", &compact32, 4 * MIB);
	many_descriptors("recursive", &recursive, 6 * MIB);
	many_descriptors("a tiny poly", &tiny, 128 * KIB);

	write_text(CAP, "%lld", cap);
	fd = dev_with(&recursive);
	write_text(CAP, "0");
	is(dev_create(fd, &tiny), E2BIG, "a cap lowered below what is in use refuses more");
	is(dev_info(fd, 0).scheme, DTAB_RECURSIVE, "and takes nothing away");
	close(fd);
	write_text(CAP, "%lld", cap);
}

static void cgroup_pays(void)
{
	long long before = read_number(CGROUP "memory.current"), charge;
	int fd = dev_with(&double32);

	charge = read_number(CGROUP "memory.current") - before;
	ok(llabs(charge - 10 * MIB) <= CGROUP_SLACK, "double32 costs the cgroup 10 MiB: %lld KiB",
	   charge / KIB);
	close(fd);
	ok(read_number(CGROUP "memory.current") - before <= CGROUP_SLACK, "closing refunds it");

	write_text(CGROUP "memory.max", "%lld", before + 3 * MIB);
	fd = dev_open();
	is(dev_create(fd, &double32), ENOMEM, "a function above memory.max: ENOMEM");
	ok(!read_field(CGROUP "memory.events", "oom ") && !stat_of("user_bytes"),
	   "without the cgroup's OOM killer, and nothing stays");
	close(fd);
	write_text(CGROUP "memory.max", "max");
}

/* Reaching memory.max is what would get a neighbour killed, so it must never be reached. */
static bool refused_at_once(const struct dtab_params *params)
{
	long long reached = read_field(CGROUP "memory.events", "max ");
	int fd = dev_open(), err = dev_create(fd, params);

	close(fd);
	return err == ENOMEM && read_field(CGROUP "memory.events", "max ") == reached;
}

static void ancestors_limit(void)
{
	const struct dtab_params huge = { .scheme = DTAB_DOUBLE, .key_bits = 64 };
	int fd;

	write_text("/sys/fs/cgroup/cgroup.procs", "0");
	write_text(CGROUP "cgroup.subtree_control", "+memory");
	must(!mkdir(CGROUP "one", 0755) && !mkdir(CGROUP "other", 0755));
	write_text(CGROUP "memory.max", "%lld", 8 * MIB);

	write_text(CGROUP "one/cgroup.procs", "0");
	ok(refused_at_once(&huge), "what exceeds an ancestor's memory.max is refused untried");
	fd = dev_with(&grid);
	ok(refused_at_once(&grid), "so is what would fit but for the cgroup's other tables");
	write_text(CGROUP "other/cgroup.procs", "0");
	ok(refused_at_once(&grid), "or for a sibling's");
	must(!rmdir(CGROUP "one"));
	ok(refused_at_once(&grid), "even if the sibling has been removed");
	close(fd);
	fd = dev_open();
	is(dev_create(fd, &grid), 0, "once those are freed, it fits");
	close(fd);

	write_text(CGROUP "memory.max", "max");
	write_text("/sys/fs/cgroup/cgroup.procs", "0");
	must(!rmdir(CGROUP "other"));
	write_text(CGROUP "cgroup.subtree_control", "-memory");
	write_text(CGROUP "cgroup.procs", "0");
}

/* The module cannot see this memory, so it tries, and relies on vmalloc to give up. */
static void full_cgroup_kills_nobody(void)
{
	void *ballast = memset(map(6 * MIB), 1, 6 * MIB);
	long long reached = read_field(CGROUP "memory.events", "max ");
	int fd = dev_open(), err;

	write_text(CGROUP "memory.max", "%lld", read_number(CGROUP "memory.current") + 2 * MIB);
	err = dev_create(fd, &grid);
	write_text(CGROUP "memory.max", "max");
	ok(err == ENOMEM && read_field(CGROUP "memory.events", "max ") > reached &&
	   !read_field(CGROUP "memory.events", "oom "),
	   "tables from vmalloc fail in a full cgroup, without its OOM killer");
	munmap(ballast, 6 * MIB);
	close(fd);
}

static void batches_take_bounded_memory(void)
{
	const struct dtab_params simple = { .scheme = DTAB_SIMPLE, .key_bits = 64 };
	uint64_t size = 4 * MIB, *keys = memset(map(size), 0, size), hash;
	int fd = dev_with(&simple);
	struct dtab_info info = dev_info(fd, 0);

	write_text(CGROUP "memory.max", "%lld", read_number(CGROUP "memory.current") + MIB);
	ok(!dev_hash(fd, &info, keys, keys, size / 8) &&
	   keys[size / 8 - 1] == dev_one(fd, &info, 0), "4 MiB of keys need under 1 MiB");
	is(dev_hash_bytes(fd, &info, keys, &size, &hash, 1), 0, "and so does a string of 4 MiB");
	write_text(CGROUP "memory.max", "max");
	munmap(keys, size);
	close(fd);
}

void test_limits(void)
{
	node_is_for_root();
	must(!chmod(DTAB_DEVICE_PATH, 0666));
	exported_functions_are_out_of_reach();

	write_text("/sys/fs/cgroup/cgroup.subtree_control", "+memory");
	must(!mkdir(CGROUP, 0755));
	write_text(CGROUP "cgroup.procs", "0");
	cgroup_pays();
	ancestors_limit();
	full_cgroup_kills_nobody();
	cap_holds();
	batches_take_bounded_memory();
	write_text("/sys/fs/cgroup/cgroup.procs", "0");
}
