// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the processor offers the core in the kernel, and when; see core/platform.h. */
#include <linux/hardirq.h>
#include <linux/sched.h>

#include "../core/platform.h"

#if defined(CONFIG_X86_64) || DTAB_HAVE_NEON
#include <asm/cpufeature.h>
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

static bool has_vectors(enum dtab_feature feature)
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

#define take_registers(s)	kernel_fpu_begin()
#define give_registers(s)	kernel_fpu_end()
#define registers_are_free()	may_use_simd()
#elif DTAB_HAVE_NEON
#define has_vectors(feature)	((feature) == DTAB_CLMUL128 && cpu_have_named_feature(PMULL))
#define take_registers(s)	dtab_neon_begin(&(s)->registers)
#define give_registers(s)	dtab_neon_end(&(s)->registers)
#define registers_are_free()	(may_use_simd() && !dtab_task_is_using_neon())
#else
#define has_vectors(feature)	false
#define take_registers(s)	do { } while (0)
#define give_registers(s)	do { } while (0)
#define registers_are_free()	false
#endif

bool dtab_cpu_has(enum dtab_feature feature)
{
#if DTAB_HAVE_BEXTR
	if (feature == DTAB_BEXTR)
		return boot_cpu_has(X86_FEATURE_BMI1);
#endif
	return has_vectors(feature);
}
EXPORT_SYMBOL_FOR_TESTS(dtab_cpu_has);

bool dtab_vector_begin(struct dtab_stretch *s)
{
	/*
	 * On PREEMPT_RT, may_use_simd() cannot see that a hard interrupt came
	 * while the task's registers were being saved. Nor does it know of a
	 * context switch, or of a CPU that is coming up.
	 */
	if (in_nmi() || in_hardirq() || irqs_disabled() || !registers_are_free())
		return false;
	take_registers(s);
	return true;
}

void dtab_vector_end(struct dtab_stretch *s)
{
	give_registers(s);
}
