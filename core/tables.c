// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Random tables: their size, their memory, their contents and who shares them. */
#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "tables.h"

/* Bytes filled or wiped between two chances to reschedule. */
#define CHUNK_BYTES	SZ_64K

static atomic_long_t charged;

static DEFINE_MUTEX(levels_lock);
static LIST_HEAD(levels);

static bool within(unsigned long used, u64 bytes, unsigned long limit)
{
	return used <= limit && bytes <= limit - used;
}

bool dtab_budget_fits(const struct dtab_budget *budget, u64 bytes)
{
	return !budget || within(atomic_long_read(&budget->used), bytes, READ_ONCE(budget->limit));
}

int dtab_budget_take(struct dtab_budget *budget, u64 bytes)
{
	long used = atomic_long_read(&budget->used);

	do {
		if (!within(used, bytes, READ_ONCE(budget->limit)))
			return -E2BIG;
	} while (!atomic_long_try_cmpxchg(&budget->used, &used, used + bytes));
	return 0;
}

void dtab_budget_return(struct dtab_budget *budget, u64 bytes)
{
	atomic_long_sub(bytes, &budget->used);
}

static int charge(struct dtab_budget *budget, u64 bytes)
{
	if (bytes > LONG_MAX)
		return -ENOMEM;
	if (budget && dtab_budget_take(budget, bytes))
		return -E2BIG;
	atomic_long_add(bytes, &charged);
	return 0;
}

static void uncharge(struct dtab_budget *budget, u64 bytes)
{
	if (budget)
		dtab_budget_return(budget, bytes);
	atomic_long_sub(bytes, &charged);
}

/* The tables of every live function, with each shared level counted once. */
unsigned long dtab_charged_bytes(void)
{
	return atomic_long_read(&charged);
}
EXPORT_SYMBOL_IF_KUNIT(dtab_charged_bytes);

/* Sets memory to zero, and lets others run meanwhile. */
void dtab_wipe(void *mem, size_t len)
{
	size_t done;

	for (done = 0; done < len; done += CHUNK_BYTES) {
		memzero_explicit(mem + done, min_t(size_t, len - done, CHUNK_BYTES));
		dtab_yield();
	}
}

int dtab_memory_alloc(struct dtab_memory *m, u64 bytes, struct dtab_budget *budget)
{
	int err = charge(budget, bytes);

	if (err)
		return err;
	*m = (struct dtab_memory){ dtab_mem_alloc(bytes, dtab_gfp(budget)), bytes, budget };
	if (m->start)
		return 0;
	uncharge(budget, bytes);
	return dtab_yield() ?: -ENOMEM;
}

void dtab_memory_free(struct dtab_memory *m)
{
	if (!m->start)
		return;
	dtab_wipe(m->start, m->bytes);
	dtab_mem_free(m->start, m->bytes);
	uncharge(m->budget, m->bytes);
	m->start = NULL;
}

/* What @m takes beyond the bytes that were asked for. */
size_t dtab_memory_overhead(const struct dtab_memory *m)
{
	return m->start ? dtab_mem_size(m->bytes) - m->bytes : 0;
}

/* The size of tables @first up to, but without, @end. */
static u64 span_bytes(const struct dtab_layout *layout, u32 first, u32 end)
{
	const struct dtab_shape *s = &layout->shape;
	u64 rows = (u64)(end - first) << s->in_bits;

	if (first < end && end == s->chars) {
		u32 last_bits = layout->key_bits - (s->chars - 1) * s->in_bits;

		rows -= BIT_ULL(s->in_bits) - BIT_ULL(last_bits);
	}
	return rows * dtab_row_bytes(s);
}

u64 dtab_layout_bytes(const struct dtab_layout *layout)
{
	return span_bytes(layout, 0, layout->shape.chars);
}

/* The table after the block that starts with table @first. */
static u32 block_end(const struct dtab_layout *layout, u32 first)
{
	u32 end = first + 1;

	while (end < layout->shape.chars && span_bytes(layout, first, end + 1) <= DTAB_BLOCK_BYTES)
		end++;
	return end;
}

/* What @t takes beyond its rows: the pointers to its tables, and the rounding of its blocks. */
size_t dtab_tables_overhead(const struct dtab_tables *t)
{
	size_t sum, bytes;
	u32 first, end;

	if (!t->table)
		return 0;
	sum = dtab_mem_size(t->layout.shape.chars * sizeof(*t->table));
	for (first = 0; first < t->layout.shape.chars; first = end) {
		end = block_end(&t->layout, first);
		bytes = span_bytes(&t->layout, first, end);
		sum += dtab_mem_size(bytes) - bytes;
	}
	return sum;
}

/* Bytes @from to @from + @len of @stream, for a @from that starts a block. */
int dtab_fill_part(void *buf, size_t from, size_t len, const struct dtab_stream_name *stream)
{
	u8 nonce[DTAB_NONCE_BYTES];

	if (!stream->key)
		return dtab_random(buf, len);
	put_unaligned_le32(stream->level, nonce);
	put_unaligned_le32(stream->table, nonce + 4);
	put_unaligned_le32(stream->tag, nonce + 8);
	dtab_stream(stream->key, nonce, from / DTAB_STREAM_BLOCK, buf, len);
	return 0;
}

/* Fills @buf with stream(@key, @level, @table, @tag), or freshly if @key is NULL. */
int dtab_fill(void *buf, size_t len, const u8 *key, u32 level, u32 table, u32 tag)
{
	const struct dtab_stream_name stream = { key, level, table, tag };
	size_t done, n;
	int err = 0;

	for (done = 0; done < len && !err; done += n) {
		n = min_t(size_t, len - done, CHUNK_BYTES);
		err = dtab_fill_part(buf + done, done, n, &stream) ?: dtab_yield();
	}
	return err;
}

#define BLOCK_WORDS	(DTAB_STREAM_BLOCK / sizeof(u64))

/*
 * Draws numbers @first to @first + @n of a table, each exactly uniform below
 * @limit. @first must start a block. A word that is rejected gives way to the
 * one in its place in the stream of the next level, so no other number moves.
 */
int dtab_draw(u64 *values, size_t first, size_t n, u64 limit, const u8 *key, u32 table, u32 tag)
{
	const u64 mask = GENMASK_ULL(fls64(limit) - 1, 0);
	struct dtab_stream_name stream = { key, 1, table, tag };
	int err = dtab_fill_part(values, first * sizeof(u64), n * sizeof(u64), &stream);
	u64 block[BLOCK_WORDS];
	size_t i;

	for (i = 0; i < n && !err; i++) {
		values[i] = get_unaligned_le64(&values[i]) & mask;
		for (stream.level = 2; values[i] >= limit && !err; stream.level++) {
			err = dtab_fill_part(block, (first + i) / BLOCK_WORDS * sizeof(block),
					     sizeof(block), &stream);
			values[i] = get_unaligned_le64(&block[i % BLOCK_WORDS]) & mask;
		}
	}
	memzero_explicit(block, sizeof(block));
	return err;
}

static int tables_open(struct dtab_tables *t, struct dtab_budget *budget)
{
	u64 bytes = dtab_layout_bytes(&t->layout);
	int err = charge(budget, bytes);

	if (err)
		return err;
	WRITE_ONCE(t->table, kcalloc(t->layout.shape.chars, sizeof(*t->table), dtab_gfp(budget)));
	if (!t->table) {
		uncharge(budget, bytes);
		return -ENOMEM;
	}
	t->budget = budget;
	return 0;
}

static int alloc_block(struct dtab_tables *t, u32 first, gfp_t gfp)
{
	u32 end = block_end(&t->layout, first), i;
	u8 *block = dtab_mem_alloc(span_bytes(&t->layout, first, end), gfp);

	/* A task that is being killed is refused memory: say which it was. */
	if (!block)
		return dtab_yield() ?: -ENOMEM;
	for (i = first; i < end; i++)
		t->table[i] = block + span_bytes(&t->layout, first, i);
	WRITE_ONCE(t->allocated, span_bytes(&t->layout, 0, end));
	return 0;
}

/* Gives the first table that is not full its memory, unless it has that. */
int dtab_tables_reserve(struct dtab_tables *t, struct dtab_budget *budget)
{
	int err = t->table ? 0 : tables_open(t, budget);

	return err ?: t->table[t->full] ? 0 : alloc_block(t, t->full, dtab_gfp(budget));
}

/*
 * One step towards the tables of @t->layout, filled from @key as dtab_fill()
 * does. A step that fails loses nothing, and may be tried again. The caller must
 * end with dtab_tables_destroy() in any case.
 */
int dtab_tables_step(struct dtab_tables *t, const u8 *key, struct dtab_budget *budget)
{
	const struct dtab_layout *layout = &t->layout;
	const struct dtab_stream_name stream = { key, layout->level, t->full, layout->tag };
	size_t len, n;
	int err;

	if (t->full == layout->shape.chars)
		return 0;
	err = dtab_tables_reserve(t, budget);
	if (err)
		return err;

	len = span_bytes(layout, t->full, t->full + 1);
	n = min_t(size_t, len - t->filled, CHUNK_BYTES);
	err = dtab_fill_part(t->table[t->full] + t->filled, t->filled, n, &stream);
	if (err) {
		memzero_explicit(t->table[t->full] + t->filled, n);
		return err;
	}
	t->filled += n;
	if (t->filled == len) {
		t->full++;
		t->filled = 0;
	}
	return DTAB_MORE;
}

static void tables_free(struct dtab_tables *t)
{
	u32 first, end;

	if (!t->table)
		return;
	for (first = 0; first < t->layout.shape.chars && t->table[first]; first = end) {
		end = block_end(&t->layout, first);
		dtab_mem_free(t->table[first], span_bytes(&t->layout, first, end));
		dtab_yield();
	}
	uncharge(t->budget, dtab_layout_bytes(&t->layout));
	kfree(t->table);
	t->table = NULL;
}

/* For secret tables: wipes them first. */
void dtab_tables_destroy(struct dtab_tables *t)
{
	u32 i;

	for (i = 0; i < t->full; i++)
		dtab_wipe(t->table[i], span_bytes(&t->layout, i, i + 1));
	if (t->filled)
		dtab_wipe(t->table[i], t->filled);
	tables_free(t);
}

/*
 * Takes a reference to the one level with this layout and @key, which may not be
 * built yet. Lowers @need by as much of it as is there.
 */
struct dtab_level *dtab_level_get(const struct dtab_layout *layout, const u8 *key, gfp_t gfp,
				  struct dtab_need *need)
{
	struct dtab_level *level;

	mutex_lock(&levels_lock);
	list_for_each_entry(level, &levels, node) {
		if (level->key == key && !memcmp(&level->tables.layout, layout, sizeof(*layout)))
			goto found;
	}

	level = kzalloc(sizeof(*level), gfp);
	if (!level)
		goto unlock;
	level->tables.layout = *layout;
	level->key = key;
	mutex_init(&level->build_lock);
	list_add(&level->node, &levels);
found:
	level->users++;
	need->unallocated -= READ_ONCE(level->tables.allocated);
	if (READ_ONCE(level->tables.table))
		need->uncharged -= dtab_layout_bytes(layout);
unlock:
	mutex_unlock(&levels_lock);
	return level;
}

/*
 * All who need a level take turns at it, so none waits for a builder that is
 * frozen or gone. The first one's budget pays. A builder that fails leaves its
 * work to the others: only the last dtab_level_put() discards anything.
 * @step is dtab_tables_step(), or the family's own function like it.
 */
int dtab_level_step(struct dtab_level *level,
		    int (*step)(struct dtab_tables *t, const u8 *key, struct dtab_budget *budget),
		    struct dtab_budget *budget)
{
	int ret = mutex_lock_killable(&level->build_lock);

	if (ret)
		return ret;
	ret = step(&level->tables, level->key, budget);
	mutex_unlock(&level->build_lock);
	return ret;
}

void dtab_level_put(struct dtab_level *level)
{
	bool last;

	if (!level)
		return;
	mutex_lock(&levels_lock);
	last = !--level->users;
	if (last)
		list_del(&level->node);
	mutex_unlock(&levels_lock);

	if (last) {
		tables_free(&level->tables);
		mutex_destroy(&level->build_lock);
		kfree(level);
	}
}
