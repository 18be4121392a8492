// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * grid with a lane for each block of one key's terms. A single call joins the
 * blocks in scalar code. A batch turns four keys' blocks so that each key has a
 * lane, and joins them there.
 */
#include "grid.h"

#if DTAB_HAVE_AVX2

#include "../avx2.h"

/*
 * A step takes seven cycles, and the processor does not look far enough ahead to
 * overlap whole keys. So a batch goes four keys or four vectors abreast.
 */
#define WAYS		4
#define STEP		(WAYS * LANES)

#define for_each_way(w)	DTAB_UNROLL() for ((w) = 0; (w) < WAYS; (w)++)

#define vec32		u32 __attribute__((__vector_size__(sizeof(vec))))
#define LANES32		(2 * LANES)

/* sparse cannot index a vector. */
static __always_inline AVX2 u64 lane_of(vec v, u32 i)
{
	return ((const u64 *)&v)[i];
}

static __always_inline AVX2 vec terms_at(const u64 *const *row, u32 chars, u32 at)
{
	vec sum = load(row[0] + at);
	u32 i;

	DTAB_UNROLL()
	for (i = 1; i < chars; i++)
		sum += load(row[i] + at);
	return sum;
}

/*
 * @h * @x + @a. The high half's product, times 2^32, parts at bit 61 as its
 * product with 8x does at bit 32. The result is below @a + 2^61 + 2^57.
 */
static __always_inline AVX2 vec step(vec h, vec x, vec a)
{
	const vec zero = { 0 };
	vec high = mul_unsigned(h >> 32, x << 3);

	return add_now(add_now(mul_unsigned(h, x), a), high >> 32) +
	       mul_unsigned(high, zero + BIT(29));
}

static __always_inline AVX2 u32 half(const u64 *rows, u32 chars, u32 terms, u32 key)
{
	const u64 x = dtab_grid_point(key, chars, dtab_grid_bits(chars));
	const u64 *row[DTAB_GRID_MAX_CHARS];
	const vec zero = { 0 };
	u32 i, done;
	vec h;

	DTAB_UNROLL()
	for (i = 0; i < chars; i++)
		row[i] = dtab_grid_row(rows, chars, terms, key, i);
	h = terms_at(row, chars, terms - LANES);
	DTAB_UNROLL_BY_4()
	for (done = 2 * LANES; done <= terms; done += LANES) {
		h = step(h, zero + x, terms_at(row, chars, terms - done));
		if (done + DTAB_GRID_FETCH > terms)
			continue;
		DTAB_UNROLL()
		for (i = 0; i < chars; i++)
			__builtin_prefetch(row[i] + terms - done - DTAB_GRID_FETCH);
	}
	h = fold61(h);
	return dtab_grid_join(lane_of(h, 0), lane_of(h, 1), lane_of(h, 2), lane_of(h, 3),
			      dtab_grid_power(x, terms / LANES));
}

static __always_inline AVX2 u64 whole(const struct dtab *fn, u32 chars, u32 key)
{
	const struct dtab_grid *g = dtab_grid_of(fn);
	u64 hash = 0;
	u32 i;

	for (i = fn->info.hash_bits / 32; i--;) {
		dtab_grid_fetch(g->rows + i * g->half, chars, g->terms, key);
		hash = hash << 32 | half(g->rows + i * g->half, chars, g->terms, key);
	}
	return hash;
}

static noinline AVX2 u64 any_shape(const struct dtab *fn, u64 key)
{
	const u32 chars = dtab_grid_of(fn)->chars;

	return chars == 3 ? whole(fn, 3, key) : chars == 2 ? whole(fn, 2, key) : whole(fn, 4, key);
}

AVX2 u64 dtab_grid_avx2_one(const struct dtab *fn, u64 key)
{
	switch (dtab_grid_usual_terms(fn)) {
	case 12:
		return half(dtab_grid_of(fn)->rows, 3, 12, key);
	case 16:
		return half(dtab_grid_of(fn)->rows, 3, 16, key);
	case 20:
		return half(dtab_grid_of(fn)->rows, 3, 20, key);
	default:
		return any_shape(fn, key);
	}
}

/* Lane i of @out[j] gets lane j of @v[i]. */
static __always_inline AVX2 void transpose(vec *out, const vec *v)
{
	vec t[LANES] DTAB_UNINITIALIZED;
	u32 i;

	DTAB_UNROLL()
	for (i = 0; i < LANES; i += 2) {
		asm("vpunpcklqdq %2, %1, %0" : "=x"(t[i]) : "x"(v[i]), "x"(v[i + 1]));
		asm("vpunpckhqdq %2, %1, %0" : "=x"(t[i + 1]) : "x"(v[i]), "x"(v[i + 1]));
	}
	DTAB_UNROLL()
	for (i = 0; i < 2; i++) {
		asm("vinserti128 $1, %x2, %1, %0" : "=x"(out[i]) : "x"(t[i]), "x"(t[i + 2]));
		asm("vperm2i128 $0x31, %2, %1, %0" : "=x"(out[i + 2]) : "x"(t[i]), "x"(t[i + 2]));
	}
}

/* @h * @y + @a, folded, by limbs of 31 bits. All three must be below 2^61 + 2^58. */
static __always_inline AVX2 vec multiply_add(vec h, vec y, vec a)
{
	const vec h0 = h & DTAB_MASK(31), h1 = h >> 31, y0 = y & DTAB_MASK(31), y1 = y >> 31;
	const vec middle = mul_unsigned(h0, y1) + mul_unsigned(h1, y0);

	return fold61(mul_unsigned(h1, y1 + y1) + mul_unsigned(h0, y0) + a + (middle >> 30) +
		      ((middle & DTAB_MASK(30)) << 31));
}

/* STEP keys: where each one's rows start, in words, and its point. */
struct places {
	u32 start[DTAB_GRID_MAX_CHARS][STEP], point[STEP];
} __aligned(sizeof(vec));

static __always_inline AVX2 void locate(struct places *p, u32 chars, u32 terms, const u32 *keys)
{
	const u32 bits = dtab_grid_bits(chars), mask = BIT(bits) - 1;
	vec32 key, point;
	u32 at, i;

	DTAB_UNROLL()
	for (at = 0; at < STEP; at += LANES32) {
		__builtin_memcpy(&key, keys + at, sizeof(key));
		point = key & (u32)(BIT((chars - 1) * bits) - 1);
		DTAB_UNROLL()
		for (i = 0; i < chars; i++) {
			*(vec32 *)&p->start[i][at] =
				((key >> i * bits & mask) + (i << bits)) * terms;
			if (i)
				point ^= key >> (chars - 1) * bits << (i - 1) * bits;
		}
		*(vec32 *)&p->point[at] = point;
	}
	/* Loads are cheaper than taking the lanes apart. */
	barrier();
}

static __always_inline AVX2 vec terms_of(const struct places *p, u32 key, const u64 *rows,
					 u32 chars)
{
	vec sum = load(rows + p->start[0][key]);
	u32 i;

	DTAB_UNROLL()
	for (i = 1; i < chars; i++)
		sum += load(rows + p->start[i][key]);
	return sum;
}

/* A line at a time between the steps: a burst would fill the processor's queue of misses. */
static __always_inline void fetch_terms(const struct places *p, u32 key, const u64 *rows, u32 chars)
{
	u32 i;

	DTAB_UNROLL()
	for (i = 0; i < chars; i++)
		__builtin_prefetch(rows + p->start[i][key]);
}

/* @out[b] gets block b of the four keys from @first on, or for short rows term b. */
static __always_inline AVX2 void gather(vec *out, const struct places *p, const struct places *next,
					u32 first, const u64 *rows, u32 chars, u32 terms)
{
	vec h[LANES] DTAB_UNINITIALIZED;
	u32 done, lane;

	DTAB_UNROLL()
	for (lane = 0; lane < LANES; lane++) {
		h[lane] = terms_of(p, first + lane, rows + terms - LANES, chars);
		if (terms >= DTAB_GRID_LONG)
			fetch_terms(next, first + lane, rows + terms - LANES, chars);
	}
	if (terms < DTAB_GRID_LONG) {
		transpose(out + terms - LANES, h);
		DTAB_UNROLL()
		for (lane = 0; lane < LANES; lane++)
			h[lane] = terms_of(p, first + lane, rows, chars);
	} else {
		DTAB_UNROLL_BY_4()
		for (done = 2 * LANES; done <= terms; done += LANES) {
			DTAB_UNROLL()
			for (lane = 0; lane < LANES; lane++) {
				const u64 *at = rows + terms - done;

				h[lane] = step(h[lane], broadcast(&p->point[first + lane]),
					       terms_of(p, first + lane, at, chars));
				if (done / LANES % 2)
					fetch_terms(next, first + lane, at, chars);
			}
		}
		DTAB_UNROLL()
		for (lane = 0; lane < LANES; lane++)
			h[lane] = fold61(h[lane]);
	}
	transpose(out, h);
}

/* As dtab_grid_power(), in place. The results are below 2^61 + 2^58. */
static __always_inline AVX2 void powers(vec *y, const vec *x, u32 depth)
{
	int bit = 30 - __builtin_clz(depth);
	const vec zero = { 0 };
	u32 w;

	for_each_way(w)
		y[w] = mul_unsigned(x[w], x[w]);
	for (;;) {
		if (depth >> bit & 1) {
			for_each_way(w)
				y[w] = step(y[w], x[w], zero);
		}
		if (!bit--)
			return;
		for_each_way(w)
			y[w] = multiply_add(y[w], y[w], zero);
	}
}

/*
 * The values of the keys at @p, right in the low 32 bits. Fetches the rows at @next meanwhile.
 * @part has @parts vectors for each way.
 */
static __always_inline AVX2 void values(vec *h, const struct places *p, const struct places *next,
					const u64 *rows, u32 chars, u32 terms, vec *part, u32 parts)
{
	vec x[WAYS] DTAB_UNINITIALIZED, y[WAYS] DTAB_UNINITIALIZED;
	u32 top = terms < DTAB_GRID_LONG ? terms - 1 : LANES - 1, w;

	for (w = 0; w < WAYS; w++)
		gather(part + w * parts, p, next, w * LANES, rows, chars, terms);
	for_each_way(w) {
		x[w] = load32(&p->point[w * LANES]);
		h[w] = part[w * parts + top];
	}
	if (terms >= DTAB_GRID_LONG)
		powers(y, x, terms / LANES);
	while (top--) {
		for_each_way(w) {
			const vec a = part[w * parts + top];

			h[w] = terms < DTAB_GRID_LONG ? step(h[w], x[w], a) :
							multiply_add(h[w], y[w], a);
		}
	}
	for_each_way(w)
		h[w] += (h[w] + (h[w] >> 61) + 1) >> 61;
}

static __always_inline AVX2 void run(const struct dtab *fn, u32 chars, u32 terms, u32 hash_bits,
				     struct places *two, const u32 *keys, void *hashes,
				     size_t steps, vec *part, u32 parts)
{
	const struct dtab_grid *g = dtab_grid_of(fn);
	vec h[WAYS] DTAB_UNINITIALIZED;
	u32 half, w;
	size_t i;

	locate(two, chars, terms, keys);
	for (i = 0; i < steps; i++) {
		locate(&two[~i & 1], chars, terms, keys + min(i + 1, steps - 1) * STEP);
		for (half = 0; half < hash_bits / 32; half++) {
			values(h, &two[i & 1], &two[~i & 1], g->rows + half * g->half, chars,
			       terms, part, parts);
			for_each_way(w) {
				u64 *wide = (u64 *)hashes + i * STEP + w * LANES;

				if (hash_bits == 32)
					store32((u32 *)hashes + i * STEP + w * LANES, h[w]);
				else if (half)
					store(wide, load(wide) | h[w] << 32);
				else
					store(wide, h[w] & U32_MAX);
			}
		}
	}
}

/*
 * These are not inline, so that no vector instruction can move outside a stretch.
 * Long and short rows have a function each, which keeps the frames small.
 */
#define DEFINE_RUN(name, terms, parts, hash_bits)					\
static noinline AVX2 void name(const struct dtab *fn, struct places *two, const u32 *keys,\
			       void *hashes, size_t steps)				\
{											\
	vec part[WAYS * (parts)] DTAB_UNINITIALIZED;					\
											\
	run(fn, 3, terms, hash_bits, two, keys, hashes, steps, part, parts);		\
}

#define SHORT	(DTAB_GRID_LONG - 1)

DEFINE_RUN(run_5, 5, 5, 32)
DEFINE_RUN(run_20, 20, LANES, 32)
DEFINE_RUN(run_short, min_t(u32, dtab_grid_of(fn)->terms, SHORT), SHORT, fn->info.hash_bits)
DEFINE_RUN(run_long, max_t(u32, dtab_grid_of(fn)->terms, SHORT + 1), LANES, fn->info.hash_bits)

size_t dtab_grid_avx2_many(const struct dtab *fn, const u32 *keys, void *hashes, size_t n,
			   bool may_sleep)
{
	/* An entry may come from memory, and so counts double. */
	const u32 work = 2 * fn->info.lookups + 16, usual = dtab_grid_usual_terms(fn);
	const u32 most = dtab_grid_of(fn)->chars == 3 ? DTAB_STRETCH_WORK / STEP / work : 0;
	struct dtab_stretch stretch = { .may_sleep = may_sleep };
	struct places two[2] DTAB_UNINITIALIZED;
	size_t done, steps;
	void *out;

	if (n < STEP || dtab_grid_of(fn)->terms < (most ? LANES : DTAB_GRID_LONG) ||
	    !avx2_begin(&stretch))
		return 0;
	for (done = 0; most && n - done >= STEP; done += steps * STEP) {
		steps = min_t(size_t, (n - done) / STEP, most);
		out = hashes + done * (fn->info.hash_bits / 8);
		dtab_stretch_add(&stretch, steps * STEP * work);
		if (usual == 20)
			run_20(fn, two, keys + done, out, steps);
		else if (usual == 5)
			run_5(fn, two, keys + done, out, steps);
		else if (dtab_grid_of(fn)->terms <= SHORT)
			run_short(fn, two, keys + done, out, steps);
		else
			run_long(fn, two, keys + done, out, steps);
	}
	/* The other shapes have long rows, whose time goes into reading them. */
	for (; !most && done < n; done++) {
		dtab_stretch_add(&stretch, work);
		dtab_put(hashes, done, fn->info.hash_bits, any_shape(fn, keys[done]));
	}
	dtab_vector_end(&stretch);
	return done;
}

#endif /* DTAB_HAVE_AVX2 */
