# SPDX-License-Identifier: GPL-2.0 OR MIT
# Needs dtab's headers, libdtab, clang, libbpf and libpcap.  Run either of these:
#   sudo ./sampler sampler.bpf.o eth0 0 1%
#   sudo ./sources sources.bpf.o eth0 0 distinct.sketch counts.sketch

CFLAGS ?= -O2 -Wall
CLANG ?= clang
DTAB_CFLAGS = $(shell pkg-config --cflags dtab)

all: sampler sampler.bpf.o sources sources.bpf.o

sampler: sampler.c sampler.h $(wildcard reader/*.[ch])
	$(CC) $(CFLAGS) $(DTAB_CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^) \
		$(shell pkg-config --cflags --libs libbpf libpcap)

sources: sources.c
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $< $(shell pkg-config --cflags --libs dtab libbpf)

# For the BPF target, clang does not look where Debian keeps <asm/types.h>.
%.bpf.o: %.bpf.c packet.bpf.h parse.bpf.h sampler.h
	$(CLANG) -target bpf -O2 -g -Wall $(DTAB_CFLAGS) \
		-idirafter /usr/include/$(shell $(CC) -print-multiarch) -c -o $@ $<

clean:
	rm -f sampler sampler.bpf.o sources sources.bpf.o

.PHONY: all clean
