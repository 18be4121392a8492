# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The module is built here and described in Kbuild.  Every other job has a file
# in tools/mk/.  A target followed by "## text" is listed by "make help".

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build
KIMAGE ?= /boot/vmlinuz-$(RELEASE)
BUILD ?= build

# KDIR may be for another kernel than KVER.  Debian's kernel.release lacks the flavour.
RELEASE = $(or $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
	'$(KDIR)/include/generated/utsrelease.h' 2>/dev/null),$(KVER))
# The kernel's own make, with the toolchain that built the kernel.
KBUILD = MAKE='$(MAKE)' tools/install/kbuild '$(KDIR)' M='$(CURDIR)'

.DEFAULT_GOAL := modules
.DELETE_ON_ERROR:

.PHONY: modules btf plain-path kernel-headers clean help

modules: plain-path kernel-headers ## build dtab.ko for the running kernel; KDIR=, DTAB_MINIMAL=1
	+$(KBUILD) modules

btf: modules ## build dtab.ko with kfuncs where the headers lack a vmlinux; KIMAGE=
	tools/install/add-btf dtab.ko '$(KIMAGE)'

plain-path:
	@case $$(pwd -P) in \
	*[[:space:]]*) odd='a space' ;; *:*) odd='a colon' ;; *) exit 0 ;; esac; \
	printf 'dtab: the path "%s" has %s, which Kbuild cannot take; move the checkout\n' \
		"$$(pwd -P)" "$$odd" >&2; exit 1

kernel-headers:
	@test -f '$(KDIR)/Makefile' || { \
		echo 'dtab: no kernel headers in $(KDIR)'; \
		echo '  Debian, Ubuntu:  apt install linux-headers-$(KVER)'; \
		echo '  Fedora, RHEL:    dnf install kernel-devel-$(KVER)'; \
		echo 'or name a built kernel tree with KDIR=.  "make demo" needs neither.'; \
		exit 1; } >&2

# Kbuild's own "clean" would need the headers that the module was built with.
clean: ## remove what was built; the cache of test kernels stays
	rm -rf '$(BUILD)' .tmp_*
	find . -name .git -prune -o -type f \( -name '*.o' -o -name '*.ko' \
		-o -name '*.mod' -o -name '*.mod.c' -o -name '.*.cmd' -o -name '.*.d' \
		-o -name built-in.a -o -name modules.order -o -name Module.symvers \
		\) -exec rm -f {} +

help: ## list these targets
	@sed -n 's/^\([a-z][a-z_-]*\):.*## \(.*\)/\1\t\2/p' Makefile tools/mk/*.mk | \
		awk -F'\t' '{ printf "  make %-16s %s\n", $$1, $$2 }'

include $(sort $(wildcard tools/mk/*.mk))
