/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Random tables: their size, their memory, their contents and who shares them. */
#ifndef _DTAB_TABLES_H
#define _DTAB_TABLES_H

#include <linux/atomic.h>
#include <linux/kernel.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "platform.h"

/*
 * Long work goes in short steps that hold no lock in between, so that a task
 * can be killed or frozen there. A step returns this, 0 at the end, or an error.
 */
#define DTAB_MORE		1

/**
 * struct dtab_budget - an allowance of memory, for untrusted callers
 * @used: bytes allocated against it
 * @limit: the most that @used may grow to
 *
 * What is allocated against a budget is also charged to the caller's cgroup.
 */
struct dtab_budget {
	atomic_long_t used;
	unsigned long limit;
};

static inline gfp_t dtab_gfp(const struct dtab_budget *budget)
{
	return budget ? GFP_KERNEL_ACCOUNT : GFP_KERNEL;
}

/* Small functions escape dtab_mem_fits(). Adding this ends that once they are many. */
static inline u64 dtab_budget_crowding(const struct dtab_budget *budget)
{
	return budget && atomic_long_read(&budget->used) > SZ_1M ? DTAB_SMALL_BYTES : 0;
}

bool dtab_budget_fits(const struct dtab_budget *budget, u64 bytes);
int dtab_budget_take(struct dtab_budget *budget, u64 bytes);
void dtab_budget_return(struct dtab_budget *budget, u64 bytes);
unsigned long dtab_charged_bytes(void);

/**
 * struct dtab_memory - secret values in one piece; starts zeroed
 * @start: where they are, aligned to a cache line
 * @bytes: their size
 * @budget: what they were allocated against, or %NULL
 */
struct dtab_memory {
	void *start;
	size_t bytes;
	struct dtab_budget *budget;
};

void dtab_wipe(void *mem, size_t len);
int dtab_memory_alloc(struct dtab_memory *m, u64 bytes, struct dtab_budget *budget);
void dtab_memory_free(struct dtab_memory *m);
size_t dtab_memory_overhead(const struct dtab_memory *m);

/**
 * struct dtab_layout - a simple tabulation function, short of its contents
 * @shape: there are &dtab_shape.chars tables. A row holds &dtab_shape.derived
 *	characters, packed from the least significant bit of its first byte.
 * @key_bits: the width of its input, which may leave the last character short
 * @level: table i of a seeded function is stream(key, @level, i, @tag)
 * @tag: likewise
 */
struct dtab_layout {
	struct dtab_shape shape;
	u32 key_bits;
	u32 level;
	u32 tag;
};

static inline u32 dtab_row_bytes(const struct dtab_shape *shape)
{
	return DIV_ROUND_UP(shape->derived * shape->out_bits, 8);
}

u64 dtab_layout_bytes(const struct dtab_layout *layout);

/**
 * struct dtab_tables - a simple tabulation function
 * @layout: its dimensions
 * @table: the tables, which hold their streams byte for byte on any machine
 * @full: how many of them are filled
 * @filled: how many bytes of the next
 * @allocated: the bytes of those that have their memory
 * @budget: what they were allocated against, or %NULL
 */
struct dtab_tables {
	struct dtab_layout layout;
	u8 **table;
	u32 full;
	size_t filled;
	size_t allocated;
	struct dtab_budget *budget;
};

/* The stream(@key, @level, @table, @tag) of docs/spec.md. A %NULL @key means fresh randomness. */
struct dtab_stream_name {
	const u8 *key;
	u32 level, table, tag;
};

int dtab_fill_part(void *buf, size_t from, size_t len, const struct dtab_stream_name *stream);
int dtab_fill(void *buf, size_t len, const u8 *key, u32 level, u32 table, u32 tag);
int dtab_draw(u64 *values, size_t first, size_t n, u64 limit, const u8 *key, u32 table, u32 tag);
int dtab_tables_reserve(struct dtab_tables *t, struct dtab_budget *budget);
int dtab_tables_step(struct dtab_tables *t, const u8 *key, struct dtab_budget *budget);
void dtab_tables_destroy(struct dtab_tables *t);
size_t dtab_tables_overhead(const struct dtab_tables *t);

/**
 * struct dtab_level - a level before the last: the paper's universal constant
 * @tables: its tables, constant once they are full
 * @key: whose streams they are, or %NULL if they are freshly drawn
 * @build_lock: held for each step of filling them
 * @users: the functions that hold it; under the lock of the list
 * @node: in the list of all levels
 */
struct dtab_level {
	struct dtab_tables tables;
	const u8 *key;
	struct mutex build_lock; /* see above */
	unsigned long users;
	struct list_head node;
};

/**
 * struct dtab_need - the bytes of tables that a new function still needs
 * @uncharged: those that no budget has been charged for
 * @unallocated: those that have no memory. The function's maker may have to
 *	allocate them all, since whoever began a shared level can fail.
 */
struct dtab_need {
	u64 uncharged, unallocated;
};

struct dtab_level *dtab_level_get(const struct dtab_layout *layout, const u8 *key, gfp_t gfp,
				  struct dtab_need *need);
int dtab_level_step(struct dtab_level *level,
		    int (*step)(struct dtab_tables *t, const u8 *key, struct dtab_budget *budget),
		    struct dtab_budget *budget);
void dtab_level_put(struct dtab_level *level);

#endif /* _DTAB_TABLES_H */
