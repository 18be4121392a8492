// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A loader in a user namespace sets up its sketches by the BPF token that it was delegated.
 *
 * guest: -k 6.12 --lib dtab --lib new-bpf --bpf tests/guest/token.bpf.c
 * guest: --program tests/guest/test_sketch_token.c,guest.c
 */
#include <linux/capability.h>
#include <sched.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <dtab/sketch_libbpf.h>

#include "guest.h"

/* The loader and its parent share their descriptors, and agree on this one. */
#define BPFFS		100
#define VARIABLE	"LIBBPF_BPF_TOKEN_PATH"

static int device;

static struct bpf_program *find(struct bpf_object *object, const char *name)
{
	return bpf_object__find_program_by_name(object, name);
}

static void attempt(int want, const char *name)
{
	static const char packet[64];
	struct bpf_test_run_opts run = {
		.sz = sizeof(run), .data_in = packet, .data_size_in = sizeof(packet), .repeat = 10,
	};
	struct bpf_object *object = bpf_object__open_file("/data/token.bpf.o", NULL);
	struct dtab_distinct *got;
	const char *why = "";
	struct bpf_map *map;

	must(object);
	map = bpf_object__find_map_by_name(object, "counts");
	is(dtab_bpf_counts_setup(map, device, 0, 4, 4, NULL), want, "counts: %s", name);
	map = bpf_object__find_map_by_name(object, "distinct");
	is(dtab_bpf_distinct_setup(map, device, 0, 64, &why), want, "distinct: %s", name);
	if (want) {
		ok(strstr(why, VARIABLE), "the refusal names the remedy");
	} else {
		must(!bpf_object__load(object));
		must(!bpf_prog_test_run_opts(bpf_program__fd(find(object, "add")), &run));
		is(run.retval, XDP_PASS, "the module's kfuncs are not found, as the manual says");
		must(!dtab_bpf_distinct_read(bpf_map__fd(map), device, &got, NULL));
		is(dtab_distinct_estimate(got), 10, "the sketch is filled and read");
		dtab_distinct_destroy(got);
	}
	bpf_object__close(object);
}

static void test_without_perfmon(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct few[2] = {
		{ .effective = CAP_TO_MASK(CAP_NET_ADMIN), .permitted = ~0U },
		{ .effective = CAP_TO_MASK(CAP_BPF), .permitted = CAP_TO_MASK(CAP_BPF) },
	};
	struct bpf_object *object = bpf_object__open_file("/data/token.bpf.o", NULL);

	must(object && !syscall(SYS_capset, &header, few));
	bpf_program__set_autoload(find(object, "add"), false);
	must(!dtab_bpf_counts_setup(bpf_object__find_map_by_name(object, "counts"), device, 0, 4, 4,
				    NULL));
	is(bpf_object__load(object), 0, "a program that only counts needs no CAP_PERFMON");
	bpf_object__close(object);
}

static int loader(void)
{
	must(dup2(fsopen("bpf", 0), BPFFS) == BPFFS);
	raise(SIGSTOP);

	attempt(-EPERM, "refused without a token");
	must(!move_mount(BPFFS, "", AT_FDCWD, "/mnt", MOVE_MOUNT_F_EMPTY_PATH));
	must(!setenv(VARIABLE, "/mnt", 1));
	attempt(0, "a token from the path in the environment");

	must(!mount("/mnt", "/sys/fs/bpf", NULL, MS_MOVE, NULL));
	must(!unsetenv(VARIABLE));
	attempt(0, "a token from the default path");
	test_without_perfmon();
	must(!setenv(VARIABLE, "", 1));
	attempt(-EPERM, "an empty path forbids a token");
	return done();
}

/* The loader's namespace owns the file system, but only the real root can delegate. */
static void delegate(pid_t child)
{
	static const char *const rights[] = {
		"delegate_cmds", "delegate_maps", "delegate_progs", "delegate_attachs",
	};
	char path[64];

	snprintf(path, sizeof(path), "/proc/%d/uid_map", child);
	write_text(path, "0 0 1");
	snprintf(path, sizeof(path), "/proc/%d/gid_map", child);
	write_text(path, "0 0 1");
	for (size_t i = 0; i < ARRAY_SIZE(rights); i++)
		must(!fsconfig(BPFFS, FSCONFIG_SET_STRING, rights[i], "any", 0));
	must(!fsconfig(BPFFS, FSCONFIG_CMD_CREATE, NULL, NULL, 0));
	must(dup2(fsmount(BPFFS, 0, 0), BPFFS) == BPFFS);
}

int main(void)
{
	const struct dtab_params params = { .scheme = DTAB_WORD, .k = 5 };
	pid_t child;
	int status;

	device = dev_open();
	must(!dev_publish(device, 0, &params));
	must(!mkdir("/mnt", 0755) || errno == EEXIST);
	child = syscall(SYS_clone, CLONE_NEWUSER | CLONE_NEWNS | CLONE_FILES | SIGCHLD, 0, 0, 0, 0);
	must(child >= 0);
	if (!child)
		exit(loader());
	must(waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status));
	delegate(child);
	kill(child, SIGCONT);
	return reap(child);
}
