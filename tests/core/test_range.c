// SPDX-License-Identifier: GPL-2.0 OR MIT
/* <dtab/range.h> against its definitions, in arithmetic that needs no 128-bit type. */
#include <dtab/range.h>

#include "tap.h"

#define ROUNDS	100000

struct wide {
	uint64_t high, low;
};

static uint64_t state = 1;

/* Of any length, and often beside a power of two or the greatest value. */
static uint64_t draw(void)
{
	uint64_t how = tap_random(&state), near = how / 256 % 5 - 2;

	switch (how / 64 % 4) {
	case 0:
		return (1ULL << how % 64) + near;
	case 1:
		return near;
	case 2:
		return tap_random(&state) >> how % 64;
	default:
		return tap_random(&state);
	}
}

static struct wide plus(struct wide a, uint64_t b)
{
	return (struct wide){ a.high + (a.low + b < b), a.low + b };
}

static struct wide times(uint64_t a, uint64_t b)
{
	struct wide sum = {};

	for (int bit = 63; bit >= 0; bit--) {
		sum = (struct wide){ sum.high << 1 | sum.low >> 63, sum.low << 1 };
		sum = plus(sum, b >> bit & 1 ? a : 0);
	}
	return sum;
}

static uint64_t swap(uint64_t hash, unsigned int bits)
{
	uint64_t half = 1ULL << bits / 2;

	return hash % half * half + hash / half;
}

static bool bucket_is_right(uint64_t hash, unsigned int bits, uint32_t buckets)
{
	struct wide product = times(hash, buckets);

	return dtab_bucket(hash, bits, buckets) == (bits == 64 ? product.high : product.low >> 32);
}

/* rate * of <= keep * 2^64 < (rate + 1) * of */
static bool rate_is_right(uint64_t keep, uint64_t of)
{
	uint64_t rate = dtab_rate(keep, of);

	if (keep >= of)
		return rate == DTAB_RATE_ALL;
	return rate != DTAB_RATE_ALL && plus(times(rate, of), of - 1).high == keep &&
	       plus(times(rate, of), of - 1).low < of;
}

/* @place < floor(keep * 2^bits / of) means (@place + 1) * of <= keep * 2^bits. */
static bool sample_is_right(uint64_t place, unsigned int bits, uint64_t keep, uint64_t of)
{
	struct wide left = plus(times(place, of), of);
	struct wide right = bits == 64 ? (struct wide){ keep, 0 } : times(keep, 1ULL << 32);
	bool due = left.high != right.high ? left.high < right.high : left.low <= right.low;

	return dtab_sampled(swap(place, bits), bits, dtab_rate(keep, of)) == due;
}

static void test_width(unsigned int bits)
{
	uint64_t mask = UINT64_MAX >> (64 - bits), keep, of, edge;
	bool buckets = true, samples = true;
	uint32_t count;

	for (int i = 0; i < ROUNDS; i++) {
		count = draw();
		buckets &= bucket_is_right(draw() & mask, bits, count);
		edge = count ? mask / count * (draw() % count) : 0;
		buckets &= bucket_is_right(edge, bits, count);

		keep = draw();
		of = draw();
		edge = dtab_rate(keep, of) >> (64 - bits);
		samples &= sample_is_right(draw() & mask, bits, keep, of) &&
			   sample_is_right(edge, bits, keep, of) &&
			   sample_is_right((edge - 1) & mask, bits, keep, of);
	}
	tap_ok(buckets, "%u bits: the bucket is floor(h * N / 2^w)", bits);
	tap_ok(samples, "%u bits: the sample ends just below floor(r * 2^w)", bits);
}

int main(void)
{
	bool rates = true;

	for (int i = 0; i < ROUNDS; i++)
		rates &= rate_is_right(draw(), draw());
	tap_ok(rates, "the rate is floor(2^64 * r), and keeps all only from 1 up");
	test_width(32);
	test_width(64);
	return tap_done();
}
