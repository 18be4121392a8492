# SPDX-License-Identifier: GPL-2.0 OR MIT
# Builds the module with the compiler that built the kernel.  KVER names another
# kernel than the running one, and DTAB a built checkout in place of an installed dtab.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build
DTAB ?= /lib/modules/$(KVER)/dtab

modules clean:
	@test -x '$(DTAB)/tools/install/kbuild' || { \
		echo "dtab is not in $(DTAB): install its module, or give DTAB=" >&2; exit 1; }
	+'$(DTAB)/tools/install/kbuild' '$(KDIR)' M='$(CURDIR)' $@

.PHONY: modules clean
