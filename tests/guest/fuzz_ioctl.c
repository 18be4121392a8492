// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Seeded random ioctls, each held against a model: the error must name one of
 * the request's faults, a request without faults must give the right hashes,
 * and no request may write anywhere but to its hashes.
 *
 *	fuzz_ioctl SEED ROUNDS [SECONDS]
 *
 * guest: -k debug --timeout 3600 --lib dtab --program tests/guest/fuzz_ioctl.c,guest.c
 */
#include <sys/mman.h>
#include <dtab/dtab.h>

#include "guest.h"
#include "tap.h"

#define CAP	(4 * MIB)
#define SLOTS	4

/* What the arena's pages allow: w for all, r for reading, - for nothing. */
static const char pages[] = "-wwwww-rrww-";
#define ARENA	((sizeof(pages) - 1) * PAGE)

/* A set of errnos. */
struct faults {
	bool inval, fault, overflow;
};

/* A descriptor. @own is zero until it has its own function; @twin is that, if seeded. */
static struct slot {
	int fd;
	struct dtab_info own;
	struct dtab *twin;
} slots[SLOTS];

static uint8_t *arena, before[ARENA];
static uint64_t state, successes;

static uint64_t below(uint64_t n)
{
	return tap_random(&state) % n;
}

/* Mostly @good, and otherwise a number where arithmetic tends to go wrong. */
static uint64_t mostly(uint64_t good)
{
	if (below(16))
		return good;
	switch (below(4)) {
	case 0:
		return good + below(5) - 2;
	case 1:
		return (1ULL << below(64)) + below(3) - 1;
	case 2:
		return good + (1ULL << (29 + below(35)));
	default:
		return -below(3);
	}
}

static uint32_t width(void)
{
	return mostly(32 << below(2));
}

/* Never anywhere in this program but the arena. */
static uint64_t address(uint64_t bytes)
{
	static const uint64_t wild[] = { 0, 1ULL << 63, -1ULL, -4096ULL, 0xffffffff81000000 };

	switch (below(16)) {
	case 0:
		return wild[below(ARRAY_SIZE(wild))];
	case 1:
	case 2:
		return (uintptr_t)arena + below(ARENA);
	case 3:
	case 4:
		return (uintptr_t)arena + 6 * PAGE - bytes % (5 * PAGE) + below(3) - 1;
	default:
		return (uintptr_t)arena + PAGE + below(4 * PAGE);
	}
}

static bool allowed(uint64_t at, uint64_t bytes, const char *kinds)
{
	uint64_t start = at - (uintptr_t)arena;

	if (!bytes)
		return true;
	if (start >= ARENA || bytes > ARENA - start)
		return false;
	for (size_t page = start / PAGE; page <= (start + bytes - 1) / PAGE; page++) {
		if (!strchr(kinds, pages[page]))
			return false;
	}
	return true;
}

static uint64_t array(struct faults *f, uint64_t at, uint64_t count, uint64_t size,
		      const char *kinds)
{
	uint64_t bytes;

	if (__builtin_mul_overflow(count, size, &bytes))
		f->overflow = true;
	else if (!allowed(at, bytes, kinds))
		f->fault = true;
	return bytes;
}

static bool overlap(uint64_t a, uint64_t a_bytes, uint64_t b, uint64_t b_bytes)
{
	return a_bytes && b_bytes && a < (__uint128_t)b + b_bytes && b < (__uint128_t)a + a_bytes;
}

/* Makes the call, and checks all but the hashes. Returns whether it succeeded. */
static bool attempt(struct slot *s, unsigned long command, const void *req, struct faults f,
		    uint64_t out, uint64_t out_bytes)
{
	int err;

	for (size_t i = 0; i < ARENA; i += PAGE) {
		if (pages[i / PAGE] != '-')
			memcpy(before + i, arena + i, PAGE);
	}
	err = call(s->fd, command, req);
	must(err || (!f.inval && !f.fault && !f.overflow));
	must(!err || (err == EINVAL && f.inval) || (err == EFAULT && f.fault) ||
	     (err == EOVERFLOW && f.overflow));

	for (size_t i = 0; i < ARENA; i += PAGE) {
		if (pages[i / PAGE] == '-' || !memcmp(before + i, arena + i, PAGE))
			continue;
		for (size_t j = i; j < i + PAGE; j++)
			must(before[j] == arena[j] || (uintptr_t)arena + j - out < out_bytes);
	}
	successes += !err;
	return !err;
}

/* The function that the descriptor has for such keys, with a k of zero if none. */
static struct dtab_info function_for(const struct slot *s, uint32_t key_bits)
{
	if (s->own.k ? key_bits == s->own.key_bits : key_bits == 32 || key_bits == 64)
		return dev_info(s->fd, key_bits);
	return (struct dtab_info){};
}

static const uint8_t *as_it_was(uint64_t at)
{
	return before + (at - (uintptr_t)arena);
}

static void fuzz_hash(struct slot *s)
{
	struct dtab_ioc_hash r = {
		.key_bits = s->own.k ? mostly(s->own.key_bits) : width(),
		.count = mostly(below(below(8) ? 40 : 1500)), .flags = mostly(0), .pad = mostly(0),
	};
	struct dtab_info info = function_for(s, r.key_bits);
	uint64_t in_bytes, out_bytes, want;
	struct faults f = {};

	r.hash_bits = mostly(info.hash_bits);
	r.keys = address(r.count * (r.key_bits / 8));
	r.hashes = below(4) ? address(r.count * (r.hash_bits / 8)) : r.keys + mostly(0) % 16;
	in_bytes = array(&f, r.keys, r.count, r.key_bits / 8, "rw");
	out_bytes = array(&f, r.hashes, r.count, r.hash_bits / 8, "w");
	f.inval = r.flags || r.pad || !info.k || r.hash_bits != info.hash_bits ||
		  (overlap(r.keys, in_bytes, r.hashes, out_bytes) &&
		   (r.keys != r.hashes || r.key_bits != r.hash_bits));
	if (!attempt(s, DTAB_IOC_HASH, &r, f, r.hashes, out_bytes))
		return;

	for (uint64_t i = r.count; i--; i -= below(i + 1)) {
		uint64_t key = get(as_it_was(r.keys), i, r.key_bits);

		if (s->twin)
			must(!dtab_eval(s->twin, key, &want));
		else
			want = dev_one(s->fd, &info, key);
		must(get((void *)r.hashes, i, r.hash_bits) == want);
	}
}

static void check_strings(struct slot *s, const struct dtab_info *info,
			  const struct dtab_ioc_hash_bytes *r)
{
	uint64_t offset = 0;

	for (uint64_t i = 0; i < r->count; i++) {
		uint64_t len = get(as_it_was(r->lengths), i, 64), want = 0;
		const uint8_t *string = len ? as_it_was(r->data + offset) : before;

		offset += len;
		if (s->twin)
			must(!dtab_eval_bytes(s->twin, string, len, &want));
		else
			must(!dev_hash_bytes(s->fd, info, string, &len, &want, 1));
		must(get((void *)r->hashes, i, r->hash_bits) == want);
	}
}

static void fuzz_hash_bytes(struct slot *s)
{
	struct dtab_info info = function_for(s, 64);
	uint64_t n = below(below(16) ? 6 : 400), longest = below(4) ? 20 : 9000 / (n + 1);
	struct dtab_ioc_hash_bytes r = {
		.lengths = address(8 * n), .count = mostly(n), .flags = mostly(0),
		.hash_bits = mostly(info.hash_bits),
	};
	uint64_t lengths_bytes, out_bytes;
	struct faults f = {};
	__uint128_t sum = 0;

	for (uint64_t i = 0; i < n && allowed(r.lengths + 8 * i, 8, "w"); i++) {
		uint64_t len = below(longest);

		put((void *)r.lengths, i, 64, below(n) ? len : mostly(len));
	}
	for (uint64_t i = 0; i < r.count && allowed(r.lengths + 8 * i, 8, "rw"); i++)
		sum += get((void *)r.lengths, i, 64);
	r.size = mostly(sum);
	r.data = address(r.size);
	r.hashes = address(r.count * (r.hash_bits / 8));

	array(&f, r.data, r.size, 1, "rw");
	lengths_bytes = array(&f, r.lengths, r.count, 8, "rw");
	out_bytes = array(&f, r.hashes, r.count, r.hash_bits / 8, "w");
	f.inval = r.flags || !info.k || r.hash_bits != info.hash_bits || sum != r.size ||
		  overlap(r.hashes, out_bytes, r.data, r.size) ||
		  overlap(r.hashes, out_bytes, r.lengths, lengths_bytes);
	if (attempt(s, DTAB_IOC_HASH_BYTES, &r, f, r.hashes, out_bytes))
		check_strings(s, &info, &r);
}

static struct dtab_params random_params(void)
{
	struct dtab_params p = {
		.scheme = mostly(below(DTAB_COMPACT32 + 1)), .flags = mostly(below(2)),
		.key_bits = width(), .hash_bits = width(), .pad = mostly(0),
		.max_bytes = mostly(1 + below(2 * MIB)), .reserved = { 0, mostly(0) },
	};

	/* Planning for a large k takes long, and a large poly is slow on every key. */
	p.k = below(32) ? 2 + below(below(2) ? 3 : 30) : (uint32_t)mostly(0) & ~0x1fe00;
	if (p.scheme == DTAB_DOUBLE ? below(4) : !below(32)) {
		uint32_t chars = 3 + below(6);

		p.shape = (struct dtab_shape){
			mostly(chars), mostly((p.key_bits + chars - 1) / chars),
			mostly(8 + below(5)), mostly(1 + below(DTAB_MAX_DERIVED)),
		};
	}
	p.seed[below(DTAB_SEED_BYTES)] = p.flags ? below(256) : mostly(0);
	return p;
}

static void fuzz_create(struct slot *s)
{
	struct dtab_params p = random_params();
	long long used = stat_of("user_bytes");
	struct dtab_info info;
	int want = -dtab_check(&p, &info, NULL), err = dev_create(s->fd, &p);

	/* The fastest scheme in the kernel need not be the fastest here. */
	if (p.scheme == DTAB_FASTEST && !err) {
		p.scheme = dev_info(s->fd, 0).scheme;
		must(!want && !dtab_check(&p, &info, NULL));
	}
	/* The margin is for what a function costs besides its tables. */
	if (err == E2BIG && used + (want ? 0 : info.table_bytes) + 64 * KIB > CAP)
		return;
	must(err == want && stat_of("user_bytes") <= CAP);
	if (err)
		return;
	s->own = info;
	dtab_destroy(s->twin);
	s->twin = NULL;
	must(!p.flags || !dtab_create(&p, &s->twin, NULL));
	successes++;
}

static void fuzz_info(struct slot *s)
{
	struct dtab_ioc_info r = { .key_bits = below(2) ? width() : 0, .flags = mostly(0) };
	bool valid = !r.flags && (!r.key_bits || function_for(s, r.key_bits).k);

	must(call(s->fd, DTAB_IOC_INFO, &r) == (valid ? 0 : EINVAL));
	must(!valid || !s->own.k || !memcmp(&r.info, &s->own, sizeof(r.info)));
}

static void fuzz_command(struct slot *s)
{
	unsigned long code = _IOC(below(4), DTAB_IOC_MAGIC, 0x3e + below(8), 8 * below(14));
	bool known = code == DTAB_IOC_INFO || code == DTAB_IOC_HASH ||
		     code == DTAB_IOC_HASH_BYTES || code == DTAB_IOC_CREATE ||
		     code == DTAB_IOC_PUBLISH || code == DTAB_IOC_UNPUBLISH;

	must(call(s->fd, code, arena + 6 * PAGE - below(8)) == (known ? EFAULT : ENOTTY));
}

static void reopen(struct slot *s)
{
	close(s->fd);
	dtab_destroy(s->twin);
	*s = (struct slot){ .fd = dev_open() };
}

static void arena_init(void)
{
	arena = map(ARENA);
	for (size_t i = 0; pages[i]; i++) {
		/* UML's kernel can read a forbidden page once it has been touched. */
		for (size_t j = 0; j < PAGE / 8 && pages[i] != '-'; j++)
			put(arena + i * PAGE, j, 64, tap_random(&state));
		if (pages[i] != 'w')
			must(!mprotect(arena + i * PAGE, PAGE, pages[i] == 'r' ? PROT_READ : 0));
	}
}

int main(int argc, char **argv)
{
	static void (*const steps[])(struct slot *) = {
		fuzz_hash, fuzz_hash, fuzz_hash, fuzz_hash, fuzz_hash_bytes, fuzz_hash_bytes,
		fuzz_hash_bytes, fuzz_create, fuzz_create, fuzz_info, fuzz_command,
	};
	long long cap = read_number(PARAMETERS "max_user_bytes"), rounds, round;
	double end;

	must(argc == 3 || argc == 4);
	state = strtoull(argv[1], NULL, 0);
	rounds = atoll(argv[2]);
	end = now() + (argc == 4 ? atof(argv[3]) : 1e9);
	write_text(PARAMETERS "max_user_bytes", "%lld", CAP);
	arena_init();
	for (int i = 0; i < SLOTS; i++)
		slots[i].fd = dev_open();

	for (round = 0; round < rounds && now() < end; round++) {
		struct slot *s = &slots[below(SLOTS)];

		if (below(100))
			steps[below(ARRAY_SIZE(steps))](s);
		else
			reopen(s);
	}

	for (int i = 0; i < SLOTS; i++)
		reopen(&slots[i]);
	must(!stat_of("user_bytes"));
	write_text(PARAMETERS "max_user_bytes", "%lld", cap);
	printf("# seed %s: %lld rounds, %llu of which hashed or created\n", argv[1], round,
	       (unsigned long long)successes);
	/* A driver that only ever got errors would have tested little. */
	return successes < (uint64_t)round / 10;
}
