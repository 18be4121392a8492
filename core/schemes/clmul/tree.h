/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A monic polynomial of degree n, evaluated in about n/2 products. The rule is
 * that of Rabin and Winograd, "Fast evaluation of polynomials by rational
 * preparation", CPAM 1972. Every path of clmul is this code on its own values.
 *
 * For a power of two t, a "tree" is a monic polynomial of degree t - 1. The least
 * is the leaf x + a. Two trees Q and R, and a constant, make the next larger one:
 *
 *	(x^t + a) Q + R
 *
 * Other degrees are cut into pieces, one for each bit t of n. A piece puts a tree
 * and a constant below the polynomial Q that the smaller pieces have made:
 *
 *	x^t Q + x R + a
 *
 * No piece is larger than DTAB_CLMUL_PIECE; that size repeats instead. A piece
 * has the constants of R and then a, and those of Q follow.
 *
 * The file that includes this one defines struct value, which has an element in
 * each lane, and struct sum, a sum of products that is not yet reduced. It also
 * defines TARGET, LANES and the operations that are used below.
 */
#ifndef _DTAB_CLMUL_TREE_H
#define _DTAB_CLMUL_TREE_H

/* The size of a constant. */
#define words_of(form)	((form) == SPARSE || (form) == DENSE ? 2 * LANES : 1)

/* x, x^2, x^4 and so on, as far as the polynomial needs them. */
struct powers {
	struct value x1, x2, x4, x8, x16, x32;
};

/**
 * struct walk - an evaluation on its way from the highest piece to the lowest
 * @p: the powers of the key
 * @c: the constants
 * @n: how many of them there are
 * @form: how the values lie in the vectors
 * @at: how many constants are still to come
 * @value: that of the pieces so far
 */
struct walk {
	struct powers p;
	const u64 *c;
	u32 n;
	enum form form;
	u32 at;
	struct value value;
};

/* @v plus constant @i of the piece that is being evaluated. */
STEP struct value shifted(const struct walk *w, struct value v, u32 i)
{
	return plus(v, constant(w->c + ((size_t)w->at + i) * words_of(w->form), w->form));
}

/* A tree is reduce(its sum) plus its lowest leaf. So only a Q needs a reduction, and no R does. */
STEP struct value tree_value(const struct walk *w, struct sum s, u32 i)
{
	return plus(reduce(s, w->form), shifted(w, w->p.x1, i));
}

STEP struct sum tree3(const struct walk *w, u32 i)
{
	return product(shifted(w, w->p.x2, i + 1), shifted(w, w->p.x1, i + 2));
}

#define DEFINE_TREE(degree, t, half)							\
STEP struct sum tree##degree(const struct walk *w, u32 i)				\
{											\
	const struct sum q = tree##half(w, i + (t)), r = tree##half(w, i);		\
											\
	return add(product(shifted(w, w->p.x##t, i + (half)), tree_value(w, q, i + (t))), r);	\
}

DEFINE_TREE(7, 4, 3)
DEFINE_TREE(15, 8, 7)
DEFINE_TREE(31, 16, 15)

/* Goes down by the piece @t, whose tree is @r. @power is x^t. */
STEP void piece(struct walk *w, u32 t, struct value power, struct value r)
{
	struct sum s = product(w->p.x1, r);

	if (w->at + t != w->n)
		s = add(s, product(power, w->value));
	w->value = shifted(w, reduce(s, w->form), t - 1);
}

/* The same from the sum of its tree, which may be all that a larger tree lacks. */
STEP void branch(struct walk *w, u32 t, struct value power, struct sum r)
{
	if (dtab_clmul_is_tree(w->n, t))
		w->value = tree_value(w, add(r, product(shifted(w, power, t - 1), w->value)), 0);
	else
		piece(w, t, power, tree_value(w, r, 0));
}

/* Whether there is a piece @t. If so, it is the next. */
STEP bool enter(struct walk *w, u32 t)
{
	if (!(w->n & t))
		return false;
	w->at -= t;
	return true;
}

/* The value of @w, which starts from its member @value if @w->at is below @w->n. */
STEP struct value evaluate(struct walk *w)
{
	const struct powers *p = &w->p;

	if (enter(w, 1))
		w->value = shifted(w, p->x1, 0);
	if (enter(w, 2)) {
		if (dtab_clmul_is_tree(w->n, 2))
			w->value = tree_value(w, product(shifted(w, p->x2, 1), w->value), 0);
		else
			piece(w, 2, p->x2, shifted(w, p->x1, 0));
	}
	if (enter(w, 4))
		branch(w, 4, p->x4, tree3(w, 0));
	if (enter(w, 8))
		branch(w, 8, p->x8, tree7(w, 0));
	if (enter(w, 16))
		branch(w, 16, p->x16, tree15(w, 0));
	while (w->at) {
		w->at -= DTAB_CLMUL_PIECE;
		piece(w, DTAB_CLMUL_PIECE, p->x32, tree_value(w, tree31(w, 0), 0));
	}
	return w->value;
}

/* Readies @w for all of a polynomial with @n constants, at the keys @x. */
STEP void start(struct walk *w, struct value x, const u64 *c, u32 n, enum form form)
{
	struct powers *p = &w->p;

	*w = (struct walk){ .p.x1 = x, .c = c, .n = n, .form = form, .at = n };
	/* x^n itself is never computed. */
	if (n > 2)
		p->x2 = square(p->x1, form);
	if (n > 4)
		p->x4 = square(p->x2, form);
	if (n > 8)
		p->x8 = square(p->x4, form);
	if (n > 16)
		p->x16 = square(p->x8, form);
	if (n > 32)
		p->x32 = square(p->x16, form);
}

#endif /* _DTAB_CLMUL_TREE_H */
