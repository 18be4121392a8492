/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_MUTEX_H
#define _DTAB_SHIM_MUTEX_H

#include <pthread.h>

struct mutex {
	pthread_mutex_t posix;
};

/* A holder is not cancelled, interrupted or left behind by fork(); see tools/lib/mutex.c. */
void dtab_mutex_lock(struct mutex *m);
void dtab_mutex_unlock(struct mutex *m);

#define DEFINE_MUTEX(name)	struct mutex name = { PTHREAD_MUTEX_INITIALIZER }
#define mutex_init(m)		pthread_mutex_init(&(m)->posix, NULL)
#define mutex_destroy(m)	pthread_mutex_destroy(&(m)->posix)
#define mutex_lock(m)		dtab_mutex_lock(m)
#define mutex_lock_killable(m)	(mutex_lock(m), 0)
#define mutex_unlock(m)		dtab_mutex_unlock(m)

#endif
