# SPDX-License-Identifier: GPL-2.0 OR MIT
# The whole benchmark; see docs/performance.md.  It installs the Debian packages
# that it lacks.  PARTS= names some of library, kernel, salts, xdp, command,
# tables, sketches and python.

BENCH = BUILD='$(BUILD)' PYTHONPATH=tests:tools/bench /usr/bin/python3 -B -m suite

.PHONY: bench bench-page stretch sketch-bench

stretch: $(BUILD)/stretch
$(BUILD)/stretch $(BUILD)/tests/core/test_stretches: \
	TEST_LDFLAGS := -Wl,--wrap=dtab_vector_begin,--wrap=dtab_vector_end,--wrap=dtab_cpu_has
$(BUILD)/stretch: $(BUILD)/obj/tools/bench/stretch/stretch.o $(BUILD)/libdtab.a
	$(LINK_PROGRAM) $(TEST_LDFLAGS) -o $@ $^ $(LIB_LIBS) $(LDLIBS)

# The test of stretches links its own build of the vector code, which counts its steps.
COUNTED := $(patsubst %.c,$(BUILD)/obj/%.counted.o, \
	$(wildcard $(addprefix core/schemes/*/,avx2.c sse.c neon.c)))
$(BUILD)/tests/core/test_stretches: TEST_LDFLAGS += $(COUNTED)
$(BUILD)/tests/core/test_stretches: | $(COUNTED)
$(COUNTED): $(BUILD)/obj/%.counted.o: %.c $(BUILD)/obj/%.o
	$(CC) $(DTAB_CPPFLAGS) $(CPPFLAGS) $(DTAB_CFLAGS) $(CFLAGS) -fno-sanitize=all \
		-fsanitize-coverage=trace-pc -c -o $@ $<

sketch-bench: $(BUILD)/sketch-bench
$(BUILD)/sketch-bench: $(addprefix $(BUILD)/obj/tools/bench/,sketch/sketch.o siphash.o) \
		$(BUILD)/libdtab.a
	$(LINK_PROGRAM) -o $@ $^ $(LIB_LIBS) $(LDLIBS)

-include $(addprefix $(BUILD)/obj/tools/bench/,stretch/stretch.d sketch/sketch.d)

bench: ## time the library, the module under UML and the command; ROUNDS=, PARTS=
	@$(HARNESS) install python3
	@$(BENCH) run $(if $(ROUNDS),--rounds='$(ROUNDS)') $(if $(PARTS),--parts='$(PARTS)')

bench-page: ## put the last results of make bench into docs/performance.md
	@$(BENCH) page
