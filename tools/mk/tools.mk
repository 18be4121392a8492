# SPDX-License-Identifier: GPL-2.0 OR MIT
# The userspace build: libdtab, the dtab command and the C test programs.
# SANITIZE=1 adds ASan and UBSan, and STATIC=1 links the programs statically.

BUILD ?= build
CFLAGS ?= -O2 -g

VERSION := $(shell sed -n 's/.*define DTAB_VERSION.*"\(.*\)"/\1/p' include/dtab/types.h)
SONAME := libdtab.so.1

CORE_SRC := dtab_core.c $(wildcard core/*.c core/sketch/*.c core/schemes/*/*.c)
LIB_SRC := $(CORE_SRC) $(wildcard tools/lib/*.c)
CMD_SRC := $(wildcard tools/cmd/*.c tools/cmd/*/*.c tools/cmd/*/*/*.c tools/bench/*.c \
	tools/lib/keys/*.c)
TEST_SRC := $(filter-out tests/guest/%,$(wildcard tests/*/test_*.c))

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
LIB_OBJ := $(call objects,$(LIB_SRC))
CMD_OBJ := $(call objects,$(CMD_SRC))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(TEST_SRC))

# The core is kernel code, so it gets the kernel's dialect.
DTAB_CPPFLAGS := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Itools/lib/shim -Iinclude -I.
DTAB_CFLAGS := -std=gnu11 -fno-strict-aliasing -pthread -fPIC -fno-semantic-interposition \
	-Wall -Wextra -Wmissing-prototypes -Wno-unused-parameter -Wno-missing-field-initializers
ifeq ($(SANITIZE),1)
DTAB_CFLAGS += -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
endif
LIB_LIBS := -lsodium
CMD_LIBS := $(LIB_LIBS) -lz -lzstd -lm
LINK = $(CC) $(DTAB_CFLAGS) $(CFLAGS) $(LDFLAGS)
LINK_PROGRAM = $(LINK) $(if $(filter 1,$(STATIC)),-static)

.PHONY: tools lib static-lib command test-programs tools-headers command-headers
tools: lib command
lib: static-lib $(BUILD)/libdtab.so
static-lib: $(BUILD)/libdtab.a
command: $(BUILD)/dtab
test-programs: $(TEST_PROGRAMS)

tools-headers:
	@echo '#include <sodium.h>' | $(CC) $(CPPFLAGS) $(CFLAGS) -E -x c - >/dev/null 2>&1 || \
		{ echo "dtab needs a C compiler and libsodium's headers:" \
		"apt install gcc libsodium-dev (Fedora: libsodium-devel)" >&2; exit 1; }

command-headers:
	@printf '#include <%s.h>\n' zlib zstd | $(CC) $(CPPFLAGS) $(CFLAGS) -E -x c - >/dev/null 2>&1 || \
		{ echo "the dtab command needs the headers of zlib and libzstd:" \
		"apt install zlib1g-dev libzstd-dev (Fedora: zlib-devel libzstd-devel)" >&2; exit 1; }

# gcc would copy a struct span as one vector, which waits for the two stores that have just made it.
$(BUILD)/obj/tools/cmd/keys/%.o $(BUILD)/obj/tools/lib/keys/%.o: \
	DTAB_CFLAGS += -fno-tree-slp-vectorize
$(BUILD)/obj/tools/cmd/keys/bytes/unpack.o: | command-headers
$(BUILD)/obj/%.o: %.c | tools-headers
	@mkdir -p $(@D)
	$(CC) $(DTAB_CPPFLAGS) $(CPPFLAGS) $(DTAB_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/libdtab.a: $(LIB_OBJ)
# The command without its main(), for the tests of its parts.
$(BUILD)/obj/cmd.a: $(filter-out %/cmd/main.o,$(CMD_OBJ))
$(BUILD)/libdtab.a $(BUILD)/obj/cmd.a:
	@rm -f $@
	$(AR) rcs $@ $^

# nodelete: the ready-made functions outlive dlclose(). now: no call needs stack for the loader.
$(BUILD)/libdtab.so.$(VERSION): $(LIB_OBJ) tools/lib/libdtab.map
	$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--version-script,tools/lib/libdtab.map \
		-Wl,-z,nodelete,-z,now -o $@ $(LIB_OBJ) $(LIB_LIBS) $(LDLIBS)

$(BUILD)/libdtab.so: $(BUILD)/libdtab.so.$(VERSION)
	ln -sf $(<F) $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

$(BUILD)/dtab: $(CMD_OBJ) $(BUILD)/libdtab.a
	$(LINK_PROGRAM) -o $@ $^ $(CMD_LIBS) $(LDLIBS)

$(call objects,$(TEST_SRC)): DTAB_CPPFLAGS += -Itests
$(BUILD)/obj/tests/core/test_clmul_%.o: DTAB_CFLAGS += -Wno-psabi
$(BUILD)/tests/core/test_word: TEST_LDFLAGS := -Wl,--wrap=dtab_cpu_has
$(BUILD)/tests/core/test_compact: TEST_LDFLAGS := -Wl,--wrap=dtab_random,--wrap=dtab_yield
$(BUILD)/tests/core/test_salt: TEST_LDFLAGS := -Wl,--wrap=dtab_random
$(BUILD)/tests/core/test_levels: TEST_LDFLAGS := -Wl,--wrap=dtab_mem_alloc,--wrap=dtab_random
$(BUILD)/tests/lib/test_api: TEST_LDFLAGS := -Wl,--wrap=calloc,--wrap=dtab_mem_alloc,--wrap=dtab_mem_free

$(TEST_PROGRAMS): $(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/obj/cmd.a \
		$(BUILD)/libdtab.a
	@mkdir -p $(@D)
	$(LINK_PROGRAM) $(TEST_LDFLAGS) -o $@ $^ $(CMD_LIBS) $(LDLIBS)

-include $(patsubst %.o,%.d,$(LIB_OBJ) $(CMD_OBJ) $(call objects,$(TEST_SRC)))
