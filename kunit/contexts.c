// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every call gives the reference's values in every context, with vectors or without. */
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/irq_work.h>

#include "common.h"
#include "salt_model.h"

#ifdef CONFIG_X86_LOCAL_APIC
#include <asm/apic.h>
#include <asm/nmi.h>
#endif
#ifdef DTAB_TEST_X86
#include <asm/fpu/api.h>
#elif defined(DTAB_TEST_ARM64)
#include <asm/neon.h>
#endif

#define KEYS	67

static const struct dtab_params poly61 = { .scheme = DTAB_POLY, .key_bits = 32 };
static const struct dtab_params grid = { .scheme = DTAB_GRID, .k = 26 };
static const struct dtab_params poly89 = { .scheme = DTAB_POLY, .key_bits = 64 };
static const struct dtab_params clmul = { .scheme = DTAB_CLMUL };

/* An interrupt handler cannot use KUnit's assertions, so it leaves its results here. */
static struct {
	const struct dtab *poly61, *poly89, *grid, *clmul;
	u32 keys32[KEYS], single32[KEYS], batch32[KEYS], batch61[KEYS], batch_grid[KEYS];
	u64 keys64[KEYS], single64[KEYS], batch64[KEYS], batch89[KEYS], batch_clmul[KEYS];
	u64 bytes, counted;
	struct dtab_salt salt;
	u32 salted, salted_long;
	bool softirq, hardirq, nmi;
	atomic_t done;
} job;

/* The contexts are worth testing in a kernel without the further schemes too. */
static const struct dtab *create(struct kunit *test, const struct dtab_params *params,
				 u32 otherwise)
{
	const struct dtab_params instead = { .scheme = otherwise };

	return dtab_test_create(test, IS_ENABLED(CONFIG_DTAB_ALL_SCHEMES) ? params : &instead);
}

static u64 keys_counted(void)
{
	return IS_ENABLED(CONFIG_DTAB_DEV) ? dtab_counter_read(DTAB_KERNEL_KEYS) : 0;
}

static void job_prepare(struct kunit *test)
{
	size_t i;

	memset(&job, 0, sizeof(job));
	job.poly61 = create(test, &poly61, DTAB_COMPACT32);
	job.grid = create(test, &grid, DTAB_COMPACT32);
	job.poly89 = create(test, &poly89, DTAB_WORD);
	job.clmul = create(test, &clmul, DTAB_WORD);
	for (i = 0; i < KEYS; i++) {
		job.keys32[i] = dtab_test_key(i, 32);
		job.keys64[i] = dtab_test_key(i, 64);
	}
	dtab_salt_init(&job.salt);
	job.counted = keys_counted();
}

static void job_run(void)
{
	size_t i;

	job.softirq = in_serving_softirq();
	job.hardirq = in_hardirq();
	job.nmi = in_nmi();
	for (i = 0; i < KEYS; i++) {
		job.single32[i] = dtab_hash(job.keys32[i]);
		job.single64[i] = dtab_hash64(job.keys64[i]);
	}
	dtab_hash_batch(job.keys32, job.batch32, KEYS);
	dtab_hash64_batch(job.keys64, job.batch64, KEYS);
	dtab_eval_batch(job.poly61, job.keys32, job.batch61, KEYS);
	dtab_eval_batch(job.poly89, job.keys64, job.batch89, KEYS);
	dtab_eval_batch(job.grid, job.keys32, job.batch_grid, KEYS);
	dtab_eval_batch(job.clmul, job.keys64, job.batch_clmul, KEYS);
	job.bytes = dtab_hash_bytes(job.keys64, sizeof(job.keys64));
	/* get_random_bytes() takes a lock. */
	if (!job.nmi && !IS_ENABLED(CONFIG_PREEMPT_RT))
		dtab_salt_init(&job.salt);
	job.salted = dtab_salted_k100(job.keys32, 13, &job.salt);
	job.salted_long = dtab_salted_k5(job.keys32, sizeof(job.keys32), &job.salt);
	atomic_set_release(&job.done, 1);
}

static void job_wait(void)
{
	int ms;

	for (ms = 0; ms < 10000 && !atomic_read_acquire(&job.done); ms += 20)
		msleep(20);
}

static void job_check(struct kunit *test)
{
	const struct dtab *fn32 = dtab_exported.keys32, *fn64 = dtab_exported.keys64;
	size_t i;

	KUNIT_ASSERT_TRUE(test, atomic_read_acquire(&job.done));
	if (IS_ENABLED(CONFIG_DTAB_DEV))
		KUNIT_EXPECT_EQ(test, keys_counted() - job.counted, 8 * KEYS + 2);
	KUNIT_EXPECT_EQ(test, job.salted, dtab_hash(model_k2((u8 *)job.keys32, 13, 13, &job.salt)));
	KUNIT_EXPECT_EQ(test, job.salted_long,
			dtab_salted_k5(job.keys32, sizeof(job.keys32), &job.salt));
	KUNIT_EXPECT_EQ(test, job.bytes, dtab_hash_bytes(job.keys64, sizeof(job.keys64)));
	for (i = 0; i < KEYS; i++) {
		u32 key32 = job.keys32[i];
		u64 key64 = job.keys64[i];

		KUNIT_ASSERT_EQ(test, job.batch32[i], dtab_core_reference(fn32, key32));
		KUNIT_ASSERT_EQ(test, job.batch64[i], dtab_core_reference(fn64, key64));
		KUNIT_ASSERT_EQ(test, job.batch61[i], dtab_core_reference(job.poly61, key32));
		KUNIT_ASSERT_EQ(test, job.batch89[i], dtab_core_reference(job.poly89, key64));
		KUNIT_ASSERT_EQ(test, job.batch_grid[i], dtab_core_reference(job.grid, key32));
		KUNIT_ASSERT_EQ(test, job.batch_clmul[i], dtab_core_reference(job.clmul, key64));
		KUNIT_ASSERT_EQ(test, job.single32[i], job.batch32[i]);
		KUNIT_ASSERT_EQ(test, job.single64[i], job.batch64[i]);
	}
}

static void from_process(struct kunit *test)
{
	job_prepare(test);
	job_run();
	job_check(test);
}

static void with_interrupts_off(struct kunit *test)
{
	job_prepare(test);
	local_irq_disable();
	job_run();
	local_irq_enable();
	job_check(test);
}

static void on_softirq(struct tasklet_struct *tasklet)
{
	job_run();
}

static void from_softirq(struct kunit *test)
{
	static DECLARE_TASKLET(tasklet, on_softirq);

	job_prepare(test);
	tasklet_schedule(&tasklet);
	job_wait();
	tasklet_kill(&tasklet);
	job_check(test);
	KUNIT_EXPECT_TRUE(test, job.softirq);
}

static void on_hardirq(struct irq_work *work)
{
	job_run();
}

static void from_hardirq(struct kunit *test)
{
	static struct irq_work work;

	job_prepare(test);
	work = IRQ_WORK_INIT_HARD(on_hardirq);
	irq_work_queue(&work);
	job_wait();
	irq_work_sync(&work);
	job_check(test);
	KUNIT_EXPECT_TRUE(test, job.hardirq);
}

#ifdef CONFIG_X86_LOCAL_APIC
static int on_nmi(unsigned int type, struct pt_regs *regs)
{
	if (atomic_read(&job.done))
		return NMI_DONE;
	job_run();
	return NMI_HANDLED;
}

static void from_nmi(struct kunit *test)
{
	job_prepare(test);
	KUNIT_ASSERT_EQ(test, register_nmi_handler(NMI_LOCAL, on_nmi, 0, "dtab_kunit"), 0);
	apic->send_IPI_mask(cpumask_of(get_cpu()), NMI_VECTOR);
	put_cpu();
	job_wait();
	unregister_nmi_handler(NMI_LOCAL, "dtab_kunit");
	job_check(test);
	KUNIT_EXPECT_TRUE(test, job.nmi);
}
#else
static void from_nmi(struct kunit *test)
{
	kunit_skip(test, "only x86 lets a module send itself an NMI");
}
#endif

#ifdef DTAB_TEST_X86
#define fpu_begin()	kernel_fpu_begin()
#define fpu_end()	kernel_fpu_end()
#define HAS_VECTORS	(boot_cpu_has(X86_FEATURE_AVX2) || boot_cpu_has(X86_FEATURE_PCLMULQDQ))
#define TO_REGISTER	"movq %0, %%xmm0"
#define FROM_REGISTER	"movq %%xmm0, %0"
#elif defined(DTAB_TEST_ARM64)
static struct dtab_registers registers __maybe_unused;

#define fpu_begin()	dtab_neon_begin(&registers)
#define fpu_end()	dtab_neon_end(&registers)
#define HAS_VECTORS	cpu_have_named_feature(PMULL)
#define TO_REGISTER	".arch_extension fp\nfmov d0, %0"
#define FROM_REGISTER	".arch_extension fp\nfmov %0, d0"
#endif

#ifdef HAS_VECTORS
#define MARK	0x0123456789abcdefULL

/* A vector path is sure to use the first register. */
static void mark_vector_register(void)
{
	asm volatile(TO_REGISTER : : "r" (MARK));
}

static u64 vector_register(void)
{
	u64 value;

	asm volatile(FROM_REGISTER : "=r" (value));
	return value;
}

static void inside_a_callers_fpu_section(struct kunit *test)
{
	u64 left;

	job_prepare(test);
	fpu_begin();
	mark_vector_register();
	job_run();
	left = vector_register();
	fpu_end();
	job_check(test);
	KUNIT_EXPECT_EQ(test, left, MARK);
}

/* Without this, the cases above might all be testing the scalar path. */
static void vectors_are_used_where_there_are_any(struct kunit *test)
{
	u64 left;

	/* Without AVX2, only clmul has vectors. */
	dtab_test_needs(test, DTAB_ALL_SCHEMES);
	job_prepare(test);
	preempt_disable();
	fpu_begin();
	mark_vector_register();
	fpu_end();
	job_run();
	fpu_begin();
	left = vector_register();
	fpu_end();
	preempt_enable();
	job_check(test);
	KUNIT_EXPECT_EQ(test, left != MARK, !!HAS_VECTORS);
}
#else
static void inside_a_callers_fpu_section(struct kunit *test)
{
	kunit_skip(test, "dtab lacks CONFIG_DTAB_SIMD, or has no vectors for this architecture");
}

static void vectors_are_used_where_there_are_any(struct kunit *test)
{
	kunit_skip(test, "dtab lacks CONFIG_DTAB_SIMD, or has no vectors for this architecture");
}
#endif

static struct kunit_case cases[] = {
	KUNIT_CASE(from_process),
	KUNIT_CASE(with_interrupts_off),
	KUNIT_CASE(from_softirq),
	KUNIT_CASE(from_hardirq),
	KUNIT_CASE(from_nmi),
	KUNIT_CASE(inside_a_callers_fpu_section),
	KUNIT_CASE(vectors_are_used_where_there_are_any),
	{}
};

static struct kunit_suite contexts_suite = { .name = "dtab_contexts", .test_cases = cases };

kunit_test_suite(contexts_suite);
