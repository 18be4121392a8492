// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A built-in caller of dtab, which logs the hashes that it gets at three levels of the boot. */
#define pr_fmt(fmt) "caller: " fmt

#include <linux/init.h>
#include <linux/moduleparam.h>
#include <linux/printk.h>
#include <linux/string.h>
#include <dtab/dtab.h>
#include <dtab/salt.h>

#define KEY	7
#define BATCH	3

static const char text[] = "dtab";
static const char long_text[100];

static u64 call_hash(void)
{
	return dtab_hash(KEY);
}

static u64 call_hash64(void)
{
	return dtab_hash64(KEY);
}

static u64 call_bytes(void)
{
	return dtab_hash_bytes(text, strlen(text));
}

/* Each batch is followed by a word that must stay as it is. */
static u64 call_batch(void)
{
	u32 keys[BATCH + 1] = { 1, 2, KEY, KEY };

	dtab_hash_batch(keys, keys, BATCH);
	return keys[BATCH] == KEY ? keys[BATCH - 1] : U64_MAX;
}

static u64 call_batch64(void)
{
	u64 keys[BATCH + 1] = { 1, 2, KEY, KEY };

	dtab_hash64_batch(keys, keys, BATCH);
	return keys[BATCH] == KEY ? keys[BATCH - 1] : U64_MAX;
}

static u64 call_bytes_batch(void)
{
	const struct dtab_string strings[BATCH] = {
		{ text, 0 }, { long_text, sizeof(long_text) }, { text, strlen(text) },
	};
	u64 hashes[BATCH + 1] = { KEY, KEY, KEY, KEY };

	dtab_hash_bytes_batch(strings, hashes, BATCH);
	return hashes[BATCH] == KEY ? hashes[BATCH - 1] : U64_MAX;
}

static u64 call_rhashfn(void)
{
	return dtab_rhashfn(text, sizeof(u32), 1) |
	       (u64)dtab_rhashfn(long_text, sizeof(long_text), 1) << 32;
}

static u64 call_salted_k100(void)
{
	struct dtab_salt salt;

	dtab_salt_init(&salt);
	return dtab_salted_k100(DTAB_WORDS(KEY), &salt);
}

static u64 call_salted_long(void)
{
	struct dtab_salt salt;

	dtab_salt_init(&salt);
	return dtab_salted_k2(long_text, sizeof(long_text), &salt);
}

static const struct {
	const char *name;
	u64 (*call)(void);
} calls[] = {
	{ "hash", call_hash }, { "hash64", call_hash64 }, { "bytes", call_bytes },
	{ "batch", call_batch }, { "batch64", call_batch64 }, { "bytes_batch", call_bytes_batch },
	{ "rhashfn", call_rhashfn }, { "salted_k100", call_salted_k100 },
	{ "salted_long", call_salted_long },
};

/* The one call to make too early, or "all". */
static char early[16];
module_param_string(early, early, sizeof(early), 0);

static void __init report(const char *level, const char *which)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(calls); i++) {
		if (!strcmp(which, "all") || !strcmp(which, calls[i].name))
			pr_info("%s %s %llx\n", level, calls[i].name, calls[i].call());
	}
}

/* A caller's own function does not have to wait for dtab to start. */
static void __init report_own(const char *name, const struct dtab_params *params)
{
	struct dtab *fn;

	if (dtab_create(params, &fn, NULL))
		return;
	pr_info("own %s %llx\n", name, dtab_eval32(fn, KEY));
	dtab_destroy(fn);
}

static int __init at_early(void)
{
	report("early", early);
	report_own("seeded", &(struct dtab_params){ DTAB_COMPACT32, DTAB_SEEDED, .seed = { 42 } });
	report_own("fresh", &(struct dtab_params){ DTAB_WORD, .k = 2 });
	return 0;
}
early_initcall(at_early);

static int __init at_subsys(void)
{
	report("subsys", "all");
	return 0;
}
subsys_initcall(at_subsys);

static int __init at_late(void)
{
	report("late", "all");
	return 0;
}
late_initcall(at_late);
