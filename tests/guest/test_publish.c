// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The ioctls and the sysfs files of published functions. test_slots.c has their use from BPF.
 *
 * guest: -k uml,6.1,6.12,arm64 --file docs/ABI/sysfs-class-misc-dtab
 * guest: --program tests/guest/test_publish.c,guest.c
 */
#include <glob.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <linux/capability.h>

#include "guest.h"

#define SEEDED(...)	(&(struct dtab_params){ .flags = DTAB_SEEDED, __VA_ARGS__ })
#define WORD(n)		SEEDED(.scheme = DTAB_WORD, .k = 10, .seed = { n })

static int fd;

static struct dtab_ioc_slot describe(uint32_t slot)
{
	struct dtab_ioc_slot s = { .slot = slot };

	must(!call(fd, DTAB_IOC_SLOT, &s));
	return s;
}

static uint64_t fingerprint(const struct dtab_params *params)
{
	uint64_t found;

	must(!dev_publish(fd, 9, params));
	found = describe(9).fingerprint;
	must(!dev_unpublish(fd, 9));
	return found;
}

static void fingerprints(void)
{
	const uint64_t all[] = {
		fingerprint(WORD(42)), fingerprint(WORD(43)),
		fingerprint(SEEDED(.scheme = DTAB_WORD, .k = 11, .seed = { 42 })),
		fingerprint(SEEDED(.scheme = DTAB_WORD, .k = 10, .hash_bits = 32, .seed = { 42 })),
		fingerprint(SEEDED(.scheme = DTAB_POLY, .k = 10, .key_bits = 64, .seed = { 42 })),
		fingerprint(&(struct dtab_params){ .scheme = DTAB_WORD }),
		fingerprint(&(struct dtab_params){ .scheme = DTAB_WORD }),
	};
	int equal = 0;

	for (size_t i = 0; i < ARRAY_SIZE(all); i++) {
		for (size_t j = 0; j < i; j++)
			equal += all[i] == all[j];
	}
	is(equal, 0, "seed, k, width and scheme each change the fingerprint, as does a fresh draw");
	ok(all[0] == 0xfbf32b6a5a060d8dULL, "the fingerprint is the specification's");
	ok(fingerprint(SEEDED(.scheme = DTAB_GRID, .k = 15)) ==
	   fingerprint(SEEDED(.scheme = DTAB_GRID, .k = 17)), "two names of one function share it");
}

static void errors(void)
{
	struct dtab_ioc_publish flagged = { 1, 1, *WORD(1) };
	uint64_t before;

	is(dev_publish(fd, DTAB_SLOTS, WORD(1)), EINVAL, "PUBLISH beyond the slots: EINVAL");
	is(dev_unpublish(fd, -1), EINVAL, "UNPUBLISH beyond the slots: EINVAL");
	is(call(fd, DTAB_IOC_SLOT, &(struct dtab_ioc_slot){ .slot = DTAB_SLOTS }), EINVAL,
	   "SLOT beyond the slots: EINVAL");
	ok(call(fd, DTAB_IOC_PUBLISH, &flagged) == EINVAL &&
	   call(fd, DTAB_IOC_UNPUBLISH, &flagged) == EINVAL &&
	   call(fd, DTAB_IOC_SLOT, &flagged) == EINVAL, "an unknown flag: EINVAL");
	is(call(fd, DTAB_IOC_SLOT, NULL), EFAULT, "SLOT, null argument: EFAULT");
	is(dev_unpublish(fd, 1), ENOENT, "UNPUBLISH of an empty slot: ENOENT");
	is(call(fd, DTAB_IOC_SLOT, &(struct dtab_ioc_slot){ .slot = 1 }), ENOENT,
	   "SLOT of an empty slot: ENOENT");

	must(!dev_publish(fd, 1, WORD(1)));
	before = describe(1).fingerprint;
	is(dev_publish(fd, 1, SEEDED(.scheme = DTAB_WORD, .hash_bits = 32)), EEXIST,
	   "another hash width: EEXIST");
	is(dev_publish(fd, 1, SEEDED(.scheme = DTAB_GRID, .hash_bits = 64)), EEXIST,
	   "another key width: EEXIST");
	is(dev_publish(fd, 1, SEEDED(.scheme = DTAB_SIMPLE, .key_bits = 64, .k = 4)), ERANGE,
	   "a k out of reach: ERANGE");
	is(dev_publish(fd, 1, SEEDED(.scheme = DTAB_DOUBLE64)), ENOMEM, "too large: ENOMEM");
	ok(describe(1).fingerprint == before, "none of those changed the slot");
	ok(!dev_publish(fd, 1, WORD(2)) && describe(1).fingerprint != before,
	   "equal widths replace it");
}

static int may_only_look(void)
{
	return dev_publish(fd, 2, WORD(1)) != EPERM || dev_unpublish(fd, 1) != EPERM ||
	       describe(1).info.k != 10;
}

static int as_user(const void *unused)
{
	return setuid(1000) || may_only_look();
}

static int as_root_without_the_capability(const void *unused)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[2];

	must(!syscall(SYS_capget, &header, sets));
	sets[0].effective &= ~(1U << CAP_SYS_ADMIN);
	return syscall(SYS_capset, &header, sets) || may_only_look();
}

static int in_a_user_namespace(const void *unused)
{
	return unshare(CLONE_NEWUSER) || may_only_look();
}

static void permissions(void)
{
	is(reap(spawn(as_user, NULL)), 0, "a user with root's descriptor may only look");
	is(reap(spawn(as_root_without_the_capability, NULL)), 0, "so may root without the right");
	if (access("/proc/self/ns/user", F_OK))
		ok(true, "a user namespace # SKIP this kernel has none");
	else
		is(reap(spawn(in_a_user_namespace, NULL)), 0, "and the root of a user namespace");
}

static void slot_files(void)
{
	char *doc = strdup(read_text("/data/sysfs-class-misc-dtab")), text[128];
	struct dtab_ioc_slot s;
	struct stat file;
	glob_t found;

	must(!dev_publish(fd, 63, SEEDED(.scheme = DTAB_GRID, .k = 16, .hash_bits = 64)));
	s = describe(63);
	must(!glob(SYSFS "slot63/*", 0, NULL, &found));
	for (size_t i = 0; i < found.gl_pathc; i++) {
		snprintf(text, sizeof(text), "What:\t\t" SYSFS "slot<N>/%s\n",
			 basename(found.gl_pathv[i]));
		ok(strstr(doc, text) && !stat(found.gl_pathv[i], &file) &&
		   file.st_mode == (S_IFREG | (strstr(text, "fingerprint") ? 0400 : 0444)),
		   "%s is documented and read-only", found.gl_pathv[i]);
	}
	snprintf(text, sizeof(text), "%016llx\n", s.fingerprint);
	ok(!strcmp(read_text(SYSFS "slot63/scheme"), "grid\n") &&
	   read_number(SYSFS "slot63/independence") == 17 &&
	   read_number(SYSFS "slot63/key_bits") == 32 &&
	   read_number(SYSFS "slot63/hash_bits") == 64 &&
	   read_number(SYSFS "slot63/table_bytes") == (long long)s.info.table_bytes &&
	   !strcmp(read_text(SYSFS "slot63/fingerprint"), text), "the files describe the function");
	ok(!dev_unpublish(fd, 63) && access(SYSFS "slot63", F_OK), "they go with it");
}

int main(void)
{
	const long long before = stat_of("memory_bytes");

	fd = dev_open();
	write_text(PARAMETERS "max_user_bytes", "0");
	fingerprints();
	errors();
	permissions();
	slot_files();
	must(!dev_unpublish(fd, 1));
	is(stat_of("memory_bytes"), before, "emptied slots hold no memory");

	for (uint32_t slot = 0; slot < DTAB_SLOTS; slot++)
		must(!dev_publish(fd, slot, WORD(slot)));
	ok(stat_of("memory_bytes") - before > DTAB_SLOTS * (long long)describe(0).info.table_bytes,
	   "full ones count in memory_bytes");
	is(stat_of("functions"), 4 + DTAB_SLOTS, "and in functions");
	is(stat_of("user_bytes"), 0, "but not against the users' cap");
	close(fd);
	ok(!access(SYSFS "slot0", F_OK), "they outlive the descriptor");
	is(unload("dtab"), 0, "and go with the module");
	return done();
}
