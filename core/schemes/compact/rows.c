// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Drawing a table of compact32's first level. Each row is uniform, and is drawn
 * again while it agrees with an earlier row in too many positions. The proof
 * needs exactly this rule, and docs/spec.md freezes how it reads the stream.
 *
 * Comparing a new row with every earlier one would take 75 million steps for a
 * table. Instead, the rows with one value in one position are chained together.
 * A new row's 36 chains hold just its agreements, of which there are about 100.
 */
#include "compact.h"

/* Rows are numbered from 1 here, so that 0 can end a chain. */
#define ROW_NUMBERS	(BIT(DTAB_COMPACT_IN_BITS) + 1)
#define BUFFER_WORDS	1024
#define YIELD_ROWS	64

/* A row's count of agreements stays below this. */
#define ROUND_STEP	64

/**
 * struct drawing - the state while one table is drawn
 * @stream: the table's stream
 * @rule: the numbers of the rule
 * @offset: how much of the stream has gone into @buffer
 * @used: how many words of @buffer have been read
 * @buffer: the current part of the stream
 * @round: grows by ROUND_STEP for each row that is tried
 * @agreed: for each row, @round plus its agreements with the row being tried.
 *	Anything lower is left from an earlier round, and means none.
 * @last: for each position and value, the last row that has it
 * @previous: for each row and position, the last row before it with the same value
 */
struct drawing {
	struct dtab_stream_name stream;
	struct dtab_compact_rule rule;
	size_t offset;
	u32 used;
	__le16 buffer[BUFFER_WORDS];
	u32 round;
	u32 agreed[ROW_NUMBERS];
	u16 last[DTAB_COMPACT_DERIVED][DTAB_COMPACT_VALUES];
	u16 previous[ROW_NUMBERS][DTAB_COMPACT_DERIVED];
};

/*
 * A word w gives the value w * values / 2^16. Some values would get one word
 * more than others, so those words are skipped, and no value is favoured.
 */
static int draw_row(struct drawing *d, u16 *row)
{
	const u32 values = d->rule.values, surplus = (u32)BIT(16) % values;
	u32 j = 0, used = d->used, product;
	int err;

	while (j < d->rule.derived) {
		if (used == BUFFER_WORDS) {
			err = dtab_fill_part(d->buffer, d->offset, sizeof(d->buffer), &d->stream);
			if (err)
				return err;
			d->offset += sizeof(d->buffer);
			used = 0;
		}
		product = le16_to_cpu(d->buffer[used++]) * values;
		if ((u16)product >= surplus)
			row[j++] = product >> 16;
	}
	d->used = used;
	return 0;
}

/*
 * The chains are followed side by side, a link of each at a time. One after the
 * other, each would end in a mispredicted branch, which takes most of the time.
 */
static bool agrees_too_often(struct drawing *d, const u16 *row)
{
	struct { u16 row, position; } at[DTAB_COMPACT_DERIVED];
	const u32 round = d->round += ROUND_STEP;
	u32 chains = 0, most = round, left, i;

	for (i = 0; i < d->rule.derived; i++) {
		at[chains].row = d->last[i][row[i]];
		at[chains].position = i;
		chains += !!at[chains].row;
	}
	for (; chains; chains = left) {
		for (left = 0, i = 0; i < chains; i++) {
			const u32 other = at[i].row, position = at[i].position;

			d->agreed[other] = max(d->agreed[other], round) + 1;
			most = max(most, d->agreed[other]);
			at[left].row = d->previous[other][position];
			at[left].position = position;
			left += !!at[left].row;
		}
	}
	return most - round > d->rule.agree;
}

/* Row number @n, from 1, goes into the chains, and into @words by lanes. */
static void keep_row(struct drawing *d, u32 n, const u16 *row, __le64 *words)
{
	u32 j, lane;
	u64 word;

	for (j = 0; j < d->rule.derived; j++) {
		d->previous[n][j] = d->last[j][row[j]];
		d->last[j][row[j]] = n;
	}
	for (j = 0; j < DTAB_COMPACT_WORDS; j++) {
		word = 0;
		DTAB_UNROLL()
		for (lane = 0; lane < DTAB_LANES; lane++)
			word |= (u64)row[j * DTAB_LANES + lane] << lane * DTAB_LANE_BITS;
		words[j] = cpu_to_le64(word);
	}
}

int dtab_compact_draw(const struct dtab_tables *t, u32 table, const struct dtab_compact_rule *rule,
		      const u8 *key, gfp_t gfp)
{
	struct drawing *d = dtab_mem_alloc(sizeof(*d), gfp);
	__le64 *words = (__le64 *)t->table[table];
	u16 row[DTAB_COMPACT_DERIVED] = {};
	u32 kept = 0, tries = 0;
	int err = 0;

	if (!d)
		return dtab_yield() ?: -ENOMEM;
	memset(d, 0, offsetof(struct drawing, previous));
	d->stream = (struct dtab_stream_name){ key, t->layout.level, table, t->layout.tag };
	d->rule = *rule;
	d->used = BUFFER_WORDS;

	while (kept < rule->rows && !err) {
		err = draw_row(d, row);
		if (err)
			break;
		if (!agrees_too_often(d, row)) {
			keep_row(d, kept + 1, row, words + kept * DTAB_COMPACT_WORDS);
			kept++;
		}
		if (++tries % YIELD_ROWS == 0)
			err = dtab_yield();
	}
	/* A shared level needs no secrecy, so there is nothing to wipe. */
	dtab_mem_free(d, sizeof(*d));
	return err;
}
