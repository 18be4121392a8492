# SPDX-License-Identifier: GPL-2.0 OR MIT

# Outside a kernel tree there is no Kconfig to ask. Every option is on, unless make is
# given DTAB_MINIMAL=1, or a single one such as CONFIG_DTAB_SKETCH=n.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_DTAB := m
dtab-options := $(addprefix CONFIG_DTAB_,ALL_SCHEMES SIMD SKETCH DEV BPF)
$(if $(filter-out 0 1,$(DTAB_MINIMAL)),$(error DTAB_MINIMAL must be 0 or 1))
$(foreach o,$(dtab-options),$(eval $(o) := $(if $(filter 1,$(DTAB_MINIMAL)),n,y)))
CONFIG_DTAB_BPF := $(if $(filter y,$(CONFIG_DTAB_DEV)),$(CONFIG_DTAB_BPF),n)
$(foreach o,$(dtab-options),$(if $(filter y n,$($(o))),,$(error $(o) must be y or n)))
ifeq ($(CONFIG_DTAB_BPF)$(CONFIG_DTAB_DEV),yn)
$(error CONFIG_DTAB_BPF=y needs CONFIG_DTAB_DEV=y)
endif
# Not $(src), which was relative to the source tree before Linux 6.10.
subdir-ccflags-y := -I$(dir $(lastword $(MAKEFILE_LIST)))include
subdir-ccflags-y += $(foreach o,$(dtab-options),$(if $(filter y,$($(o))),-D$(o)=1))
endif # KBUILD_EXTMOD

obj-$(CONFIG_DTAB) += dtab.o
obj-$(CONFIG_DTAB_KUNIT_TEST) += kunit/

dtab-y := dtab_mod.o dtab_core.o
dtab-y += core/api.o core/bytes.o core/function.o core/plan.o core/registry.o core/tables.o
dtab-y += $(addprefix core/schemes/,compact/compact.o compact/rows.o compact/tuned.o \
	word/word.o word/tuned.o)
dtab-y += kernel/cpu.o kernel/memory.o kernel/platform.o kernel/salt.o kernel/state.o

dtab-$(CONFIG_DTAB_ALL_SCHEMES) += core/bound.o $(addprefix core/schemes/, \
	clmul/arrange.o clmul/clmul.o clmul/portable.o clmul/tuned.o grid/grid.o grid/tuned.o \
	poly/long.o poly/poly.o poly/short.o tabulation/plan.o tabulation/tabulation.o \
	tabulation/tuned.o)

# Each of these is empty on an architecture that it is not for.
dtab-vectors-y := word/avx2.o
dtab-vectors-$(CONFIG_DTAB_ALL_SCHEMES) += clmul/avx2.o clmul/neon.o clmul/sse.o grid/avx2.o \
	poly/avx2.o
dtab-$(CONFIG_DTAB_SIMD) += $(addprefix core/schemes/,$(dtab-vectors-y))

dtab-$(CONFIG_DTAB_SKETCH) += $(addprefix core/sketch/,counts.o distinct.o saved.o sketch.o)
dtab-$(CONFIG_DTAB_DEV) += $(addprefix kernel/,batch.o cgroup.o dev.o guard.o stats.o sysfs.o)

dtab-kfuncs-$(CONFIG_DEBUG_INFO_BTF) := kernel/bpf.o
dtab-$(CONFIG_DTAB_BPF) += kernel/publish.o kernel/slot_files.o kernel/slots.o $(dtab-kfuncs-y)

# It is called only between dtab_vector_begin() and dtab_vector_end().
CFLAGS_REMOVE_core/schemes/clmul/neon.o += -mgeneral-regs-only

# KASAN pads each array of vectors, and doubles the stack to make room.
ifdef CONFIG_KASAN
CFLAGS_core/schemes/grid/avx2.o += -Wframe-larger-than=3072
endif
