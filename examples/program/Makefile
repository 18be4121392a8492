# SPDX-License-Identifier: GPL-2.0 OR MIT
# Needs libdtab installed.  Run: ./shard alpha beta gamma

CFLAGS ?= -O2 -Wall

shard: shard.c
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $< $(shell pkg-config --cflags --libs dtab)

clean:
	rm -f shard

.PHONY: clean
