// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Hashing from every context at once, each interrupting the ones below it. */
#include <linux/hash.h>
#include <linux/interrupt.h>
#include <linux/sched.h>
#include <linux/smp.h>
#include <linux/uaccess.h>
#include <dtab/dtab.h>

#include "probe.h"

#ifdef CONFIG_X86_LOCAL_APIC
#include <asm/apic.h>
#include <asm/fpu/api.h>
#include <asm/nmi.h>

#define KEYS_PER_RUN	(4 * PROBE_KEYS + 1)

static struct dtab *poly61;
static u32 keys32[PROBE_KEYS], want32[PROBE_KEYS], want61[PROBE_KEYS];
static u64 keys64[PROBE_KEYS], want89[PROBE_KEYS], want_bytes;
static atomic64_t runs[PROBE_CONTEXTS], wrong;

static DEFINE_PER_CPU(call_single_data_t, calls);
static DEFINE_PER_CPU(struct tasklet_struct, tasklets);

static void run(enum probe_context context)
{
	u32 got32[PROBE_KEYS];
	u64 got64[PROBE_KEYS];
	int bad, i;

	bad = dtab_hash_bytes(keys64, sizeof(keys64)) != want_bytes;
	for (i = 0; i < PROBE_KEYS; i++)
		bad += dtab_hash(keys32[i]) != want32[i];
	dtab_hash_batch(keys32, got32, PROBE_KEYS);
	bad += !!memcmp(got32, want32, sizeof(got32));
	dtab_eval_batch(poly61, keys32, got32, PROBE_KEYS);
	bad += !!memcmp(got32, want61, sizeof(got32));
	dtab_hash64_batch(keys64, got64, PROBE_KEYS);
	bad += !!memcmp(got64, want89, sizeof(got64));

	atomic64_add(bad, &wrong);
	atomic64_inc(&runs[context]);
}

static void on_softirq(struct tasklet_struct *tasklet)
{
	if (in_serving_softirq())
		run(PROBE_SOFTIRQ);
}

/* An idle CPU may take the call without an interrupt, where PREEMPT_RT wants no softirq raised. */
static void on_hardirq(void *unused)
{
	if (!in_hardirq())
		return;
	run(PROBE_HARDIRQ);
	tasklet_schedule(this_cpu_ptr(&tasklets));
}

static int on_nmi(unsigned int type, struct pt_regs *regs)
{
	run(PROBE_NMI);
	return NMI_HANDLED;
}

int probe_storm(unsigned long rounds)
{
	unsigned long i;
	int next;

	for (i = 0; i < rounds; i++) {
		next = (get_cpu() + 1) % num_online_cpus();
		if (i % 4 == 0)
			smp_call_function_single_async(next, this_cpu_ptr(&calls));
		if (i % 7 == 0)
			apic->send_IPI_mask(cpumask_of(next), NMI_VECTOR);
		put_cpu();

		if (i % 3) {
			run(PROBE_PROCESS);
		} else {
			kernel_fpu_begin();
			run(PROBE_FPU);
			kernel_fpu_end();
		}
		cond_resched();
	}
	return 0;
}

int probe_poke(unsigned long cpu)
{
	return smp_call_function_single(cpu, on_hardirq, NULL, true);
}

/* A CPU that has answered a new interrupt is through with the earlier ones. */
static void calm(void)
{
	int cpu;

	kick_all_cpus_sync();
	for_each_possible_cpu(cpu)
		tasklet_kill(per_cpu_ptr(&tasklets, cpu));
}

int probe_tally(struct probe_tally __user *arg)
{
	struct probe_tally tally = {};
	int i;

	calm();
	for (i = 0; i < PROBE_CONTEXTS; i++) {
		tally.runs[i] = atomic64_read(&runs[i]);
		tally.keys += tally.runs[i] * KEYS_PER_RUN;
	}
	tally.wrong = atomic64_read(&wrong);
	return copy_to_user(arg, &tally, sizeof(tally)) ? -EFAULT : 0;
}

/* A single key never takes a vector path, so these are the scalar values. */
int probe_storm_init(void)
{
	const struct dtab_params params = { .scheme = DTAB_POLY, .key_bits = 32 };
	int err = dtab_create(&params, &poly61, NULL), i;

	if (err)
		return err;
	for (i = 0; i < PROBE_KEYS; i++) {
		keys32[i] = i * GOLDEN_RATIO_32;
		keys64[i] = i * GOLDEN_RATIO_64;
		want32[i] = dtab_hash(keys32[i]);
		want61[i] = dtab_eval32(poly61, keys32[i]);
		want89[i] = dtab_hash64(keys64[i]);
	}
	want_bytes = dtab_hash_bytes(keys64, sizeof(keys64));

	for_each_possible_cpu(i) {
		INIT_CSD(per_cpu_ptr(&calls, i), on_hardirq, NULL);
		tasklet_setup(per_cpu_ptr(&tasklets, i), on_softirq);
	}
	err = register_nmi_handler(NMI_LOCAL, on_nmi, 0, "dtab_probe");
	if (err)
		dtab_destroy(poly61);
	return err;
}

void probe_storm_exit(void)
{
	calm();
	unregister_nmi_handler(NMI_LOCAL, "dtab_probe");
	dtab_destroy(poly61);
}
#else
int probe_poke(unsigned long cpu)
{
	return -EOPNOTSUPP;
}

int probe_storm(unsigned long rounds)
{
	return -EOPNOTSUPP;
}

int probe_tally(struct probe_tally __user *arg)
{
	return -EOPNOTSUPP;
}

int probe_storm_init(void)
{
	return 0;
}

void probe_storm_exit(void)
{
}
#endif
