// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the processor offers the core in the kernel, and when; see core/platform.h. */
#include <linux/hardirq.h>
#include <linux/sched.h>

#include "../core/platform.h"

#if DTAB_HAVE_AVX2 || DTAB_HAVE_NEON
#include <linux/cpufeature.h>
#endif
#if DTAB_HAVE_AVX2
#include <asm/fpu/api.h>
#include <asm/fpu/types.h>
#include <asm/simd.h>
#elif DTAB_HAVE_NEON
#include <asm/neon.h>
#include <asm/simd.h>
#endif

#if DTAB_HAVE_AVX2
/*
 * A hypervisor may hide AVX and forget AVX2. It may also offer both, without a
 * way for the kernel to save their registers.
 */
static bool has_avx2(void)
{
	return boot_cpu_has(X86_FEATURE_AVX) && boot_cpu_has(X86_FEATURE_AVX2) &&
	       dtab_kernel_saves_ymm();
}

bool dtab_cpu_has(enum dtab_feature feature)
{
	switch (feature) {
	case DTAB_AVX2:
		return has_avx2();
	case DTAB_CLMUL128:
		return boot_cpu_has(X86_FEATURE_PCLMULQDQ) && boot_cpu_has(X86_FEATURE_SSSE3);
	case DTAB_CLMUL256:
		return boot_cpu_has(X86_FEATURE_VPCLMULQDQ) && boot_cpu_has(X86_FEATURE_BMI2) &&
		       has_avx2();
	default:
		return false;
	}
}

static bool take_registers(struct dtab_registers *registers)
{
	if (!may_use_simd())
		return false;
	kernel_fpu_begin();
	return true;
}

void dtab_vector_end(struct dtab_stretch *s)
{
	kernel_fpu_end();
}
#elif DTAB_HAVE_NEON
bool dtab_cpu_has(enum dtab_feature feature)
{
	return feature == DTAB_CLMUL128 && cpu_have_named_feature(PMULL);
}

static bool take_registers(struct dtab_registers *registers)
{
	if (!may_use_simd() || dtab_task_is_using_neon())
		return false;
	dtab_neon_begin(registers);
	return true;
}

void dtab_vector_end(struct dtab_stretch *s)
{
	dtab_neon_end(&s->registers);
}
#else
bool dtab_cpu_has(enum dtab_feature feature)
{
	return false;
}

static bool take_registers(struct dtab_registers *registers)
{
	return false;
}

void dtab_vector_end(struct dtab_stretch *s)
{
}
#endif

bool dtab_vector_begin(struct dtab_stretch *s)
{
	/*
	 * On PREEMPT_RT, may_use_simd() cannot see that a hard interrupt came
	 * while the task's registers were being saved. Nor does it know of a
	 * context switch, or of a CPU that is coming up.
	 */
	return !in_nmi() && !in_hardirq() && !irqs_disabled() && take_registers(&s->registers);
}
