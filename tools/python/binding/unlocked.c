// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Working without the GIL, while Ctrl-C still gets through. */
#include "binding.h"

/* Taking the GIL from a busy thread costs 5 ms, so it is done by the clock, and seldom. */
#define POLL_MS		50

static u64 now_ms(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC_COARSE, &t);
	return t.tv_sec * 1000ULL + t.tv_nsec / 1000000;
}

struct unlocked unlocked_begin(bool worthwhile)
{
	if (!worthwhile)
		return (struct unlocked){};
	return (struct unlocked){ PyEval_SaveThread(), now_ms() + POLL_MS };
}

int unlocked_poll(struct unlocked *u)
{
	int raised;

	if (!u->thread || now_ms() < u->due)
		return 0;
	unlocked_end(u);
	raised = PyErr_CheckSignals();
	*u = unlocked_begin(true);
	return raised ? -EINTR : 0;
}

void unlocked_end(struct unlocked *u)
{
	if (u->thread)
		PyEval_RestoreThread(u->thread);
	u->thread = NULL;
}
