// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Loading and unloading, parameters, sysfs, and a machine that is too small.
 *
 * guest: -k uml,6.1,6.12 --no-load --memory 256 --module tests/guest/probe
 * guest: --program tests/guest/test_load.c,guest.c --file docs/ABI/sysfs-class-misc-dtab
 * guest: --allow '^dtab: (scheme(32|64) must be|cannot build)' --allow 'invalid for parameter'
 */
#include <glob.h>
#include <sys/stat.h>

#include "guest.h"

/* Less the huge pages that newer kernels cut the code of all modules from. */
static long long own_bytes(void)
{
	FILE *areas = fopen("/proc/vmallocinfo", "r");
	long long bytes = 0;
	char line[256];

	while (areas && fgets(line, sizeof(line), areas))
		bytes -= strstr(line, " execmem_") && strstr(line, " pages=512 ") ? 2 * MIB : 0;
	must(areas && !fclose(areas));
	return bytes + kernel_bytes();
}

static void says(const char *path, const char *value)
{
	const char *text = read_text(path);

	if (!ok(!strncmp(text, value, strlen(value)) && !strcmp(text + strlen(value), "\n"),
		"%s is %s", path, value))
		printf("# it is %s", text);
}

static void memory(void)
{
	long long before, loaded;

	/* The first load also grows what the kernel keeps for any module. */
	must(!load("dtab", "") && !unload("dtab"));
	before = own_bytes();
	must(!load("dtab", ""));
	loaded = own_bytes() - before;
	ok(stat_of("memory_bytes") < MIB && loaded < 2 * MIB,
	   "the tables take under 1 MiB, and with the module's code %lld KiB", loaded / KIB);
	must(!unload("dtab") && !load("dtab", "scheme32=double32"));
	loaded = own_bytes() - before;
	ok(loaded > 14 * MIB && llabs(stat_of("memory_bytes") - loaded) < MIB,
	   "with double32, memory_bytes is within 1 MiB of the %lld KiB taken", loaded / KIB);
	says(SYSFS "failure_bound", "2^-101");
	says(SYSFS "table_bytes", "10485760");
	must(!unload("dtab"));
	ok(own_bytes() - before < 512 * KIB, "unloading gives it back");
	ok(access(DTAB_DEVICE_PATH, F_OK) && access(SYSFS, F_OK), "and removes the node and sysfs");
}

static void sysfs_values(void)
{
	int fd = dev_open();
	struct dtab_info narrow = dev_info(fd, 32), wide = dev_info(fd, 64);
	long long overhead;
	char bound[16];

	close(fd);
	snprintf(bound, sizeof(bound), "2^-%u", narrow.failure_bits);
	says(SYSFS "scheme", "compact32");
	says(SYSFS "independence", "100");
	says(SYSFS "failure_bound", bound);
	is(read_number(SYSFS "table_bytes"), 404 * KIB, "table_bytes is 404 KiB");
	says(SYSFS "scheme64", "word");
	says(SYSFS "independence64", "100");
	says(SYSFS "failure_bound64", "0");
	is(read_number(SYSFS "table_bytes64"), wide.table_bytes, "table_bytes64 is as described");
	overhead = stat_of("memory_bytes") - (240 + 2 * 164) * KIB - 2 * wide.table_bytes;
	ok(overhead > 0 && overhead < 32 * KIB,
	   "memory_bytes has the shared level once, and %lld bytes besides the tables", overhead);
	says(SYSFS "seeded", "0");
	says(SYSFS "stats/functions", "4");
	says(SYSFS "stats/kernel_keys", "0");
	says(SYSFS "stats/device_keys", "0");
	says(SYSFS "stats/bpf_keys", "0");
	says(SYSFS "stats/descriptors", "0");
	says(SYSFS "stats/user_bytes", "0");
}

static void sysfs_is_documented(void)
{
	char *doc = strdup(read_text("/data/sysfs-class-misc-dtab")), entry[128];
	int files = 0, entries = 0;
	struct stat file;
	glob_t found;

	must(!glob(SYSFS "*", 0, NULL, &found));
	must(!glob(SYSFS "stats/*", GLOB_APPEND, NULL, &found));
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *path = found.gl_pathv[i], *name = basename(path), *text;

		/* The driver core adds these to every device. */
		if (!strcmp(name, "dev") || !strcmp(name, "uevent") || !strcmp(name, "power") ||
		    !strcmp(name, "subsystem") || !strcmp(name, "stats"))
			continue;
		files++;
		snprintf(entry, sizeof(entry), "What:\t\t%s\n", path);
		text = read_text(path);
		ok(strstr(doc, entry) && !stat(path, &file) && file.st_mode == (S_IFREG | 0444) &&
		   *text != '\n' && !strcmp(text + strcspn(text, " \t\n"), "\n"),
		   "%s is documented, read-only and one value", name);
	}
	/* test_publish.c has the slots. */
	for (const char *at = doc; (at = strstr(at, "What:\t\t" SYSFS)); at++)
		entries += !!strncmp(at + strlen("What:\t\t" SYSFS), "slot<N>/", 8);
	is(entries, files, "the document has no other file");
}

static void values(struct probe_hash exported[2], uint64_t device[2])
{
	int fd = dev_open();

	must(!load("dtab_probe", ""));
	for (int i = 0; i < 2; i++) {
		struct dtab_info info = dev_info(fd, 32 << i);

		must(!probe_hash(NULL, 32 << i, &exported[i]));
		device[i] = dev_one(fd, &info, 0) ^ dev_one(fd, &info, 1) << 32;
	}
	must(!unload("dtab_probe"));
	close(fd);
}

static void two_loads_differ(void)
{
	struct probe_hash first[2], again[2], second[2];
	uint64_t first_device[2], again_device[2], second_device[2];

	values(first, first_device);
	values(again, again_device);
	ok(!memcmp(first, again, sizeof(first)) &&
	   !memcmp(first_device, again_device, sizeof(first_device)),
	   "the functions stay the same while the module is loaded");
	must(!unload("dtab") && !load("dtab", ""));
	values(second, second_device);
	for (int i = 0; i < 2; i++) {
		ok(memcmp(first[i].single, second[i].single, 2 * sizeof(uint64_t)),
		   "another load exports another %d-bit function", 32 << i);
		ok(first_device[i] != second_device[i], "and has another for the device");
	}
}

static void holders_prevent_unloading(void)
{
	int fd = dev_open();

	is(unload("dtab"), EWOULDBLOCK, "rmmod is refused while a descriptor is open");
	close(fd);
	must(!load("dtab_probe", ""));
	is(unload("dtab"), EWOULDBLOCK, "rmmod is refused while a consumer is loaded");
	must(!unload("dtab_probe"));
	is(unload("dtab"), 0, "and works once both are gone");
}

static void bad_parameters(void)
{
	static const char *const bad[] = {
		"scheme64=simple", "scheme64=double32", "scheme64=Poly", "scheme64=poly,poly",
		"scheme64=grid", "scheme32=word", "scheme32=recursive", "scheme32=simple",
		"scheme32=triple64", "scheme32=", "scheme64=compact32",
		"scheme64=7", "scheme64=", "scheme64", "max_user_bytes=-1", "max_user_bytes=1M",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		is(load("dtab", bad[i]), EINVAL, "%s: EINVAL", bad[i]);
}

static int use_6_mib(const void *unused)
{
	(void)unused;
	memset(map(6 * MIB), 1, 6 * MIB);
	return 0;
}

/* Takes all that the module will give, and then some more as any process might. */
static void machine_survives_a_full_load(void)
{
	const struct dtab_params params = {
		.scheme = DTAB_DOUBLE, .k = 4, .shape = { 3, 11, 13, 27 },
	};
	int fds[512], err = 0;
	size_t n = 0;

	while (!err && n < ARRAY_SIZE(fds)) {
		fds[n] = dev_open();
		err = dev_create(fds[n++], &params);
	}
	is(err, ENOMEM, "small functions fill the machine up to ENOMEM: %zu of them", n - 1);
	is(reap(spawn(use_6_mib, NULL)), 0, "and leave enough for a process to run");
	while (n--)
		close(fds[n]);
}

static void too_big(void)
{
	const struct dtab_params double64 = { .scheme = DTAB_DOUBLE64 };
	const struct dtab_params double32 = { .scheme = DTAB_DOUBLE32 };
	/* Filling hundreds of MiB is quick only where the kernel runs natively. */
	bool native = !strcmp(getenv("DTAB_KERNEL"), "uml");
	long long before = kernel_bytes();
	int fd;

	is(load("dtab", "scheme64=double64"), ENOMEM, "scheme64=double64 in 256 MiB: ENOMEM");
	if (native)
		is(load("dtab", "scheme64=triple64"), ENOMEM, "triple64 fits only once: ENOMEM");
	ok(kernel_bytes() - before < 512 * KIB && access(DTAB_DEVICE_PATH, F_OK), "nothing stays");
	is(load("dtab", "scheme64=poly max_user_bytes=1000000000"), 0, "a smaller one then loads");
	says(PARAMETERS "max_user_bytes", "1000000000");

	before = kernel_bytes();
	fd = dev_open();
	is(dev_create(fd, &double64), E2BIG, "CREATE above the cap: E2BIG");
	write_text(PARAMETERS "max_user_bytes", "%lld", 64 * GIB);
	is(dev_create(fd, &double64), ENOMEM, "CREATE above the machine's memory: ENOMEM");
	if (native)
		machine_survives_a_full_load();
	is(dev_create(fd, &double32), 0, "a smaller one then works");
	close(fd);
	ok(kernel_bytes() - before < MIB && !stat_of("user_bytes"), "nothing stays");
}

int main(void)
{
	memory();
	must(!load("dtab", ""));
	sysfs_values();
	sysfs_is_documented();
	two_loads_differ();
	holders_prevent_unloading();
	bad_parameters();
	too_big();
	return done();
}
