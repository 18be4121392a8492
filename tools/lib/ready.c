// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The ready-made functions of a process, built at first use and never freed:
 * other threads may hash during exit(). They follow from one key, so a parent
 * and its children agree whoever builds first. Salts use them, and that key.
 */
#include <stdio.h>
#include <unistd.h>
#include <linux/string.h>
#include <dtab/dtab.h>

#include "core/function.h"
#include "core/salt.h"
#include "host.h"

struct ready {
	struct dtab_params params;
	struct dtab *fn;
};

static struct ready ready32 = { { .scheme = DTAB_DEFAULT_SCHEME32 } };
/* That is clmul where the processor makes it faster, and otherwise word. */
static struct ready ready64 = { { .scheme = DTAB_FASTEST, .key_bits = 64 } };

static DEFINE_MUTEX(build_lock);

/* Written once, under @build_lock, before @have_key is set. */
static u8 process_key[DTAB_SEED_BYTES];
static bool have_key;

/* @source may wait, which a holder of a mutex should not: its signals are blocked. */
static int draw_key(int (*source)(void *buf, size_t len))
{
	u8 key[DTAB_SEED_BYTES];
	int err;

	if (__atomic_load_n(&have_key, __ATOMIC_ACQUIRE))
		return 0;
	err = source(key, sizeof(key));
	if (!err) {
		mutex_lock(&build_lock);
		if (!have_key)
			memcpy(process_key, key, sizeof(key));
		__atomic_store_n(&have_key, true, __ATOMIC_RELEASE);
		mutex_unlock(&build_lock);
	}
	memzero_explicit(key, sizeof(key));
	return err;
}

static void draw_key_before_fork(void)
{
	draw_key(dtab_random);
}

/* _Fork() and clone() run no handlers, and a sandbox may come later, so try at once. */
static void __early_constructor draw_key_at_load(void)
{
	if (draw_key(dtab_random_now))
		pthread_atfork(draw_key_before_fork, NULL, NULL);
}

static int build_from_key(struct ready *r, const char **why)
{
	struct dtab_plan plan;
	struct dtab *fn;
	int err = dtab_plan(&r->params, &plan, why);

	if (err)
		return err;
	plan.level_key = process_key;
	err = dtab_core_build(&plan, process_key, NULL, dtab_yield, &fn);
	if (err)
		*why = "there is not enough memory for the tables";
	else
		__atomic_store_n(&r->fn, fn, __ATOMIC_RELEASE);
	return err;
}

static int build(struct ready *r, const char **why)
{
	int err;

	if (__atomic_load_n(&r->fn, __ATOMIC_ACQUIRE))
		return 0;
	err = draw_key(dtab_random);
	if (err) {
		*why = "the random number generator failed";
		return err;
	}
	mutex_lock(&build_lock);
	if (!r->fn)
		err = build_from_key(r, why);
	mutex_unlock(&build_lock);
	return err;
}

static void give_up(const char *why)
{
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
	/* fprintf() to an unbuffered stream takes 8 KiB of stack. */
	fputs("libdtab: ", stderr);
	fputs(why, stderr);
	fputs("; call dtab_init() to handle this\n", stderr);
	abort();
}

static noinline const struct dtab *build_or_abort(struct ready *r)
{
	const char *why;

	if (build(r, &why))
		give_up(why);
	return r->fn;
}

static const struct dtab *get(struct ready *r)
{
	return __atomic_load_n(&r->fn, __ATOMIC_ACQUIRE) ?: build_or_abort(r);
}

int dtab_init(void)
{
	const char *why;

	return build(&ready32, &why) ?: build(&ready64, &why);
}

u32 dtab_hash(u32 key)
{
	return dtab_core_one(get(&ready32), key);
}

u64 dtab_hash64(u64 key)
{
	return dtab_core_one(get(&ready64), key);
}

u64 dtab_hash_bytes(const void *data, size_t len)
{
	return dtab_core_bytes(get(&ready64), data, len);
}

void dtab_hash_batch(const u32 *keys, u32 *hashes, size_t n)
{
	dtab_core_batch(get(&ready32), keys, hashes, n);
}

void dtab_hash64_batch(const u64 *keys, u64 *hashes, size_t n)
{
	dtab_core_batch(get(&ready64), keys, hashes, n);
}

void dtab_hash_bytes_batch(const struct dtab_string *strings, u64 *hashes, size_t n)
{
	dtab_core_batch_bytes(get(&ready64), strings, hashes, n);
}

/*
 * For a process whose sandbox has shut out the generator. No table's stream has
 * the tag 0, and the process's id tells a child's salts from its parent's. Two
 * children with one id get the same salts, each of which is still uniform.
 */
static void salt_from_key(struct dtab_salt *salt)
{
	static u32 drawn;

	if (!__atomic_load_n(&have_key, __ATOMIC_ACQUIRE))
		give_up("the random number generator failed");
	dtab_fill(salt, sizeof(*salt), process_key, getpid(),
		  __atomic_fetch_add(&drawn, 1, __ATOMIC_RELAXED), 0);
}

void dtab_salt_init(struct dtab_salt *salt)
{
	if (dtab_random(salt, sizeof(*salt)))
		salt_from_key(salt);
	dtab_salt_trim(salt);
}

/* Apart, so that short data needs no stack frame. */
static noinline u32 long_data(const void *data, size_t len, const struct dtab_salt *salt)
{
	return dtab_salt_long(&get(&ready64)->reducer, data, len, salt);
}

u32 __dtab_salted_k2(const void *data, size_t len, const struct dtab_salt *salt)
{
	if (unlikely(len > DTAB_SALT_SHORT))
		return long_data(data, len, salt);
	return __dtab_salt_short(data, len, salt);
}
