// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A value of grid is a linear form in the coefficients of the key's rows, so a
 * set's values are independent exactly if those forms are. A class, the keys
 * that read one row, has distinct points. If it has at most t keys, none is in
 * any linear relation and all can be peeled off; counting or elimination
 * settles what is left.
 */
#include <assert.h>
#include <string.h>

#include "../progress.h"
#include "core/schemes/grid/grid.h"
#include "grid_set.h"

static_assert(VERIFY_GRID_MAX_RANK <= VERIFY_MAX_RANK, "a certificate must hold the witnesses");

/* Character x at position i is the class i << in_bits | x. */
struct classes {
	const struct dtab_shape *shape;
	const u64 *keys;
	u32 count;
	u32 *size;		/* how many unpeeled keys each has */
};

static u32 class_of(const struct classes *c, u32 key, u32 position)
{
	const u32 bits = c->shape->in_bits;

	return position << bits | (c->keys[key] >> position * bits & DTAB_MASK(bits));
}

static u32 classes_in_use(const struct classes *c)
{
	u32 used = 0, z;

	for (z = 0; z < c->count; z++)
		used += !!c->size[z];
	return used;
}

static void count_sizes(struct classes *c, const u32 *index, u32 n)
{
	u32 i, pos;

	memset(c->size, 0, c->count * sizeof(*c->size));
	for (i = 0; i < n; i++) {
		for (pos = 0; pos < c->shape->chars; pos++)
			c->size[class_of(c, index[i], pos)]++;
	}
}

/* Lists the places in @index by class: those of class z run from @start[z] to @start[z + 1]. */
static u32 *list_members(const struct classes *c, const u32 *index, u32 n, u32 *start)
{
	u32 *members = cmd_alloc((size_t)n * c->shape->chars + 1, sizeof(*members));
	u32 end = 0, z, i, pos;

	for (z = 0; z < c->count; z++) {
		end += c->size[z];
		start[z] = end;
	}
	start[c->count] = end;
	for (i = n; i--;) {
		for (pos = 0; pos < c->shape->chars; pos++)
			members[--start[class_of(c, index[i], pos)]] = i;
		progress_set(n - i);
	}
	return members;
}

/* Keeps in @index, in order, the keys that do not peel. @c->size must count the @n keys. */
static u32 peel(struct classes *c, u32 *index, u32 n)
{
	const u32 terms = c->shape->derived;
	u32 *start = cmd_alloc(c->count + 1, sizeof(*start));
	u32 *queue = cmd_alloc(c->count, sizeof(*queue));
	u32 *members = list_members(c, index, n, start);
	bool *peeled = cmd_alloc(n + 1, sizeof(*peeled));
	u32 queued = 0, left = 0, z, q, i, pos;

	for (z = 0; z < c->count; z++) {
		if (c->size[z] <= terms)
			queue[queued++] = z;
	}
	for (q = 0; q < queued; q++) {
		for (i = start[queue[q]]; i < start[queue[q] + 1]; i++) {
			if (peeled[members[i]])
				continue;
			peeled[members[i]] = true;
			for (pos = 0; pos < c->shape->chars; pos++) {
				z = class_of(c, index[members[i]], pos);
				/* Sizes only fall, so no class is queued twice. */
				if (--c->size[z] == terms)
					queue[queued++] = z;
			}
		}
	}
	for (i = 0; i < n; i++) {
		if (!peeled[i])
			index[left++] = index[i];
	}
	free(peeled);
	free(members);
	free(queue);
	free(start);
	return left;
}

/* Below the prime, so that zero has one form. */
static u64 mul_add(u64 a, u64 b, u64 c)
{
	const struct dtab_fe folded = { dtab_fold61(dtab_mul61(a, b, c)) };

	return dtab_fe_low64(folded, DTAB_P61);
}

/* Fermat's little theorem. */
static u64 inverse(u64 a)
{
	u64 result = 1, exponent;

	for (exponent = DTAB_GRID_PRIME - 2; exponent; exponent >>= 1, a = mul_add(a, a, 0)) {
		if (exponent & 1)
			result = mul_add(result, a, 0);
	}
	return result;
}

/* The t columns of class z start at @column[z]. */
static void write_form(const struct classes *c, const u32 *column, u32 key, u64 *form)
{
	const struct dtab_shape *s = c->shape;
	const u32 point = dtab_grid_point(c->keys[key], s->chars, s->in_bits);
	u64 power = 1;
	u32 j, pos;

	for (j = 0; j < s->derived; j++, power = mul_add(power, point, 0)) {
		for (pos = 0; pos < s->chars; pos++)
			form[column[class_of(c, key, pos)] + j] = power;
	}
}

/*
 * Of the @n keys that @index lists, keeps there the earliest dependent set.
 * Returns its size. They are peeled, so they read fewer than c * @n coefficients.
 */
static u32 find_dependent(const struct classes *c, u32 *index, u32 n)
{
	u32 *column = cmd_alloc(c->count, sizeof(*column));
	u32 pivot[VERIFY_GRID_MAX_RANK], columns = 0, size = 0, i, j, at;
	u64 *forms, factor;

	for (i = 0; i < c->count; i++) {
		column[i] = columns;
		columns += c->size[i] ? c->shape->derived : 0;
	}
	/* After each form come the weights of the keys that were summed to make it. */
	forms = cmd_alloc(n * (columns + n) + 1, sizeof(*forms));
	for (i = 0; i < n; i++) {
		u64 *form = forms + i * (columns + n);

		write_form(c, column, index[i], form);
		form[columns + i] = 1;
		for (j = 0; j < i; j++) {
			const u64 *earlier = forms + j * (columns + n);

			factor = form[pivot[j]];
			for (at = pivot[j]; factor && at <= columns + j; at++)
				form[at] = mul_add(factor, earlier[at], form[at]);
		}
		for (at = 0; !form[at]; at++)
			;
		if (at >= columns) {
			for (j = 0; j <= i; j++) {
				if (form[columns + j])
					index[size++] = index[j];
			}
			break;
		}
		/* With -1 at the pivot, adding a multiple of this form clears that column. */
		pivot[i] = at;
		for (factor = DTAB_GRID_PRIME - inverse(form[at]); at <= columns + i; at++)
			form[at] = mul_add(factor, form[at], 0);
	}
	free(forms);
	free(column);
	return size;
}

void verify_grid_set(const struct dtab_shape *shape, const u64 *keys, u32 n,
		     struct certificate *cert)
{
	struct classes c = { shape, keys, shape->chars << shape->in_bits };
	u32 *index = cmd_alloc(n + 1, sizeof(*index));
	u32 ranked, i;

	c.size = cmd_alloc(c.count, sizeof(*c.size));
	for (i = 0; i < n; i++)
		index[i] = i;
	count_sizes(&c, index, n);
	cert->entries = (u64)classes_in_use(&c) * shape->derived;
	cert->unpeeled = peel(&c, index, n);
	/*
	 * A polynomial added to every row of one position and taken from every row
	 * of another changes no value, so c - 1 rows' worth of coefficients is idle.
	 */
	cert->dimension = 0;
	if (cert->unpeeled)
		cert->dimension = (u64)(classes_in_use(&c) - (shape->chars - 1)) * shape->derived;

	ranked = min_t(u32, cert->unpeeled, VERIFY_GRID_MAX_RANK);
	count_sizes(&c, index, ranked);
	cert->nr_witnesses = find_dependent(&c, index, peel(&c, index, ranked));
	memcpy(cert->witness, index, cert->nr_witnesses * sizeof(*index));

	if (cert->nr_witnesses)
		cert->verdict = VERDICT_DEPENDENT;
	else if (ranked == cert->unpeeled)
		cert->verdict = VERDICT_INDEPENDENT;
	else if (cert->unpeeled > cert->dimension)
		cert->verdict = VERDICT_CROWDED;
	else
		cert->verdict = VERDICT_UNDECIDED;
	free(c.size);
	free(index);
}
