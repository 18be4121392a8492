// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul's path for 256 bits, on any processor. */
#define LANES		2
#define MM(name)	simde_mm256_##name
#define REGISTER	simde__m256i

#include "clmul_simde.h"
