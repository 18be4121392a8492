# SPDX-License-Identifier: GPL-2.0 OR MIT

# Outside a kernel tree there is no Kconfig to ask.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_DTAB := m
endif

# Not $(src), which was relative to the source tree before Linux 6.10.
dtab-dir := $(dir $(lastword $(MAKEFILE_LIST)))
subdir-ccflags-y := -I$(dtab-dir)include

obj-$(CONFIG_DTAB) += dtab.o
dtab-y := dtab_mod.o dtab_core.o
dtab-y += $(addprefix core/,api.o bound.o bytes.o function.o plan.o registry.o tables.o)
dtab-y += $(addprefix core/sketch/,counts.o distinct.o saved.o sketch.o)
dtab-y += $(patsubst $(dtab-dir)%.c,%.o,$(sort $(wildcard $(dtab-dir)core/schemes/*/*.c)))
dtab-y += $(addprefix kernel/,batch.o cgroup.o cpu.o dev.o memory.o platform.o publish.o \
	salt.o slots.o state.o stats.o sysfs.o)
dtab-$(CONFIG_DEBUG_INFO_BTF) += kernel/bpf.o

# A family's neon.c is called only between dtab_vector_begin() and dtab_vector_end().
$(foreach o,$(filter %/neon.o,$(dtab-y)),$(eval CFLAGS_REMOVE_$(o) += -mgeneral-regs-only))

# KASAN pads each array of vectors, and doubles the stack to make room.
ifdef CONFIG_KASAN
CFLAGS_core/schemes/grid/avx2.o += -Wframe-larger-than=3072
endif

obj-$(CONFIG_DTAB_KUNIT_TEST) += kunit/
