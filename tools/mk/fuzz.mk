# SPDX-License-Identifier: GPL-2.0 OR MIT
# The libFuzzer targets in tests/fuzz.  They need clang and libclang-rt-dev.
# Corpora and failing inputs stay in $(BUILD)/fuzz.

FUZZERS ?= keys params file sketch
FUZZ_SECONDS ?= 600
FUZZ_CORPUS ?= $(BUILD)/fuzz/corpus
FUZZ_FLAGS ?= -max_total_time=$(FUZZ_SECONDS)

.PHONY: fuzz fuzzers

fuzz: fuzzers ## fuzz the readers and the planner, for FUZZ_SECONDS= each
	set -e; for name in $(FUZZERS); do \
		mkdir -p '$(FUZZ_CORPUS)'/$$name; \
		'$(BUILD)'/fuzz/fuzz_$$name -dict=tests/fuzz/$$name.dict -timeout=60 \
			-max_len=256 -len_control=0 \
			-artifact_prefix='$(BUILD)'/fuzz/ $(FUZZ_FLAGS) \
			'$(FUZZ_CORPUS)'/$$name; \
	done

fuzzers:
	$(MAKE) CC=clang SANITIZE=1 FUZZING=1 BUILD='$(BUILD)/fuzz' \
		CFLAGS='-O1 -g -fsanitize=fuzzer-no-link' $(FUZZERS:%='$(BUILD)/fuzz/fuzz_%')

ifeq ($(FUZZING),1)
fuzz_objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

$(BUILD)/fuzz_keys: $(call fuzz_objects,$(wildcard tools/cmd/keys/*.c tools/cmd/keys/*/*.c) \
	$(wildcard tools/lib/keys/*.c) \
	tools/cmd/options.c tools/cmd/progress.c tools/cmd/report.c tools/lib/fraction.c)
$(BUILD)/fuzz_keys: LDFLAGS += -Wl,--wrap=read,--wrap=poll,--wrap=cmd_warn
$(BUILD)/fuzz_params: $(call fuzz_objects,tools/cmd/bound/float_bound.c) $(BUILD)/libdtab.a
$(BUILD)/fuzz_file $(BUILD)/fuzz_sketch: $(BUILD)/libdtab.a
$(BUILD)/fuzz_sketch: LDFLAGS += -Wl,--wrap=crypto_shorthash_siphash24

# The sums' inner loops would take most of the time, and tell the fuzzer nothing.
$(call fuzz_objects,core/bound.c tools/cmd/bound/float_bound.c): override CFLAGS = -O2 -g
# The unrolled paths are most of the build.  The unit tests run them under the sanitizers.
$(call fuzz_objects,$(wildcard $(addprefix core/schemes/*/,avx*.c portable.c short.c sse.c \
	tuned.c))): \
	override CFLAGS = -O1 -fno-sanitize=all

FUZZ_PROGRAMS := $(patsubst tests/fuzz/%.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))
$(FUZZ_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/tests/fuzz/%.o
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(CMD_LIBS)

-include $(wildcard $(BUILD)/obj/tests/fuzz/*.d)
endif
