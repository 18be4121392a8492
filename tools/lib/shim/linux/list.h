/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_LIST_H
#define _DTAB_SHIM_LIST_H

#include <linux/kernel.h>

struct list_head {
	struct list_head *next, *prev;
};

#define LIST_HEAD(name)	struct list_head name = { &(name), &(name) }

#define list_for_each_entry(pos, head, member)					\
	for (struct list_head *_n = (head)->next;				\
	     _n != (head) && ((pos) = container_of(_n, typeof(*(pos)), member));	\
	     _n = _n->next)

static inline void list_add(struct list_head *node, struct list_head *head)
{
	*node = (struct list_head){ head->next, head };
	head->next->prev = node;
	head->next = node;
}

static inline void list_del(struct list_head *node)
{
	node->prev->next = node->next;
	node->next->prev = node->prev;
}

#endif
