// SPDX-License-Identifier: GPL-2.0 OR MIT
/* One fault for each of the debug kernel's checkers, to show that they are on. */
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

static DEFINE_MUTEX(first);
static DEFINE_MUTEX(second);

/* Hides a value from the compiler, which would reject or remove the faults. */
static int opaque(int value)
{
	OPTIMIZER_HIDE_VAR(value);
	return value;
}

static void lock_both(struct mutex *outer, struct mutex *inner)
{
	mutex_lock(outer);
	mutex_lock(inner);
	mutex_unlock(inner);
	mutex_unlock(outer);
}

static int __init faulty_init(void)
{
	u8 *table = vzalloc(100);
	int i;

	if (!table)
		return -ENOMEM;

	/* This comes first because a report by KASAN turns lockdep off. */
	lock_both(&first, &second);
	lock_both(&second, &first);

	pr_info("past a table: %d\n", table[opaque(100)]);
	vfree(table);

	pr_info("too far a shift: %d\n", 1 << opaque(40));

	preempt_disable();
	might_sleep();
	preempt_enable();

	/* Several, since a stale pointer on some stack can hide one. */
	for (i = 0; i < 8; i++) {
		void *lost = kmalloc(100, GFP_KERNEL);

		barrier_data(lost);
	}
	return 0;
}

static void __exit faulty_exit(void)
{
}

module_init(faulty_init);
module_exit(faulty_exit);

MODULE_DESCRIPTION("Deliberate faults, for testing the test kernel");
MODULE_LICENSE("Dual MIT/GPL");
