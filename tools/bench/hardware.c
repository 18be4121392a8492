// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What a reader must know of the machine. What it does not tell stays empty. */
#include <stdlib.h>
#include <sys/utsname.h>
#include <unistd.h>
#include <linux/string.h>

#include "bench.h"

#define CACHE_FILE	"/sys/devices/system/cpu/cpu0/cache/index%d/%s"
#define MAX_CACHES	8

/* Scans the first line of @path that @format fits, which takes one value. */
static bool scan(const char *path, const char *format, void *value)
{
	FILE *f = fopen(path, "re");
	bool found = false;
	char line[256];

	if (!f)
		return false;
	while (!found && fgets(line, sizeof(line), f))
		found = sscanf(line, format, value) == 1;
	fclose(f);
	return found;
}

static bool scan_cache(int index, const char *name, const char *format, void *value)
{
	char path[sizeof(CACHE_FILE) + 16];

	snprintf(path, sizeof(path), CACHE_FILE, index, name);
	return scan(path, format, value);
}

static void find_caches(struct hardware *hw)
{
	unsigned int level, kib;
	char type;
	int i;

	for (i = 0; i < MAX_CACHES; i++) {
		if (scan_cache(i, "type", "%c", &type) && type != 'I' &&
		    scan_cache(i, "size", "%uK", &kib) && scan_cache(i, "level", "%u", &level) &&
		    level - 1 < ARRAY_SIZE(hw->cache_bytes))
			hw->cache_bytes[level - 1] = kib * 1024ULL;
	}
}

void bench_hardware(struct hardware *hw)
{
	const char *huge = "/sys/kernel/mm/transparent_hugepage/enabled";
	unsigned int family, model;
	struct utsname system;
	char name[80] = "unknown processor";

	memset(hw, 0, sizeof(*hw));
	/* Virtual machines often have only the brand for a name. */
	scan("/proc/cpuinfo", "model name : %79[^\n]", name);
	if (scan("/proc/cpuinfo", "cpu family : %u", &family) &&
	    scan("/proc/cpuinfo", "model : %u", &model))
		snprintf(hw->cpu, sizeof(hw->cpu), "%s (family %u, model %u)", name, family, model);
	else
		snprintf(hw->cpu, sizeof(hw->cpu), "%s", name);
	if (!uname(&system))
		snprintf(hw->machine, sizeof(hw->machine), "%s", system.machine);
	if (!scan(huge, "[%31[^]]", hw->huge_pages) &&
	    !scan(huge, "%*[^[][%31[^]]", hw->huge_pages))
		snprintf(hw->huge_pages, sizeof(hw->huge_pages), "none");
	hw->cpus = sysconf(_SC_NPROCESSORS_ONLN);
	find_caches(hw);
}
