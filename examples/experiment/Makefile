# SPDX-License-Identifier: GPL-2.0 OR MIT
# The experiments of docs/evidence.md. Run `make tools` at the top first.
# hash_32() and jhash come from KERNEL_TREE, the source of any recent kernel;
# by default the one that `make test` keeps.

TOP := ../..
BUILD ?= $(TOP)/build
OUT ?= $(BUILD)/experiment
TREE = $(or $(KERNEL_TREE),$(shell $(TOP)/tests/harness/run source))
SEEDS ?= 20000
CFLAGS ?= -O2

.DELETE_ON_ERROR:
.PHONY: plot programs
plot: $(OUT)/tails-$(SEEDS).csv
	/usr/bin/python3 plot.py $< $(OUT)/tails.svg

programs: $(OUT)/tails $(OUT)/counter

$(OUT)/tails-%.csv: $(OUT)/tails
	$< $* >$@

$(OUT)/tails: KERNEL_HEADERS = -isystem $(TREE)/tools/include
$(OUT)/tails $(OUT)/counter: $(OUT)/%: %.c $(BUILD)/libdtab.a
	@mkdir -p $(@D)
	$(CC) -Wall -Wextra $(CFLAGS) -I$(TOP)/include $(KERNEL_HEADERS) -o $@ $^ -lsodium -pthread
