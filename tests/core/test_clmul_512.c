// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul's path for 512 bits, on any processor. */
#define LANES		4
#define MM(name)	simde_mm512_##name
#define REGISTER	simde__m512i

#include "clmul_simde.h"
