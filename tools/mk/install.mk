# SPDX-License-Identifier: GPL-2.0 OR MIT
# Installation and Debian packages; docs/install.md is the manual.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
UDEVRULESDIR ?= $(PREFIX)/lib/udev/rules.d
INSTALL ?= install
PYTHON ?= python3

HEADERS := $(wildcard include/dtab/*.h)
# dtab(4) describes ioctl.h.
API_HEADERS := $(filter-out %/ioctl.h,$(HEADERS))
API_PAGES = $(shell sed -n '/^\/\*\*$$/{n;s/^ \* \(struct \|enum \)\?\(\w*\).*/\2.3/p}' \
	$(API_HEADERS))

# $(call put,FILES,DIRECTORY[,MODE]) and $(call drop,FILES,DIRECTORY)
put = $(INSTALL) -D -m $(or $(3),644) -t '$(DESTDIR)$(2)' $(1)
drop = rm -f $(foreach file,$(notdir $(1)),'$(DESTDIR)$(2)/$(file)')

# Only root's own installation concerns the running system, and only where that looks.
LIVE = $(if $(DESTDIR),,$(filter 0,$(shell id -u)))
SYSTEM_PREFIX = $(filter / /usr /usr/local,$(abspath $(PREFIX)/))
SYSTEM_RULES = $(filter $(addsuffix /udev/rules.d,/etc /run /lib /usr/lib /usr/local/lib),\
	$(abspath $(UDEVRULESDIR)))
LDCONFIG_LIVE = $(if $(and $(LIVE),$(SYSTEM_PREFIX)),$(SBIN) ldconfig)
SBIN = PATH="$$PATH:/usr/sbin:/sbin"

.PHONY: install uninstall modules_install modules_uninstall kernel-tree
.PHONY: dkms-source deb test-packages

# As the replacement of a sed command, and as a value in a .pc file.
pc_value = $(subst $() ,\\ ,$(subst |,\|,$(subst &,\&,$(1))))
pc_directory = $(call pc_value,$(subst ^,,$(subst ^$(PREFIX)/,$${prefix}/,^$(1))))

# Nothing is generated in $(BUILD), where root's files would be in the owner's way.
install: tools ## install the command, libdtab and their manuals; PREFIX=, DESTDIR=
	@command -v $(PYTHON) >/dev/null || \
		{ echo "dtab needs Python for its man pages: apt install python3" >&2; exit 1; }
	$(call put,$(BUILD)/dtab,$(BINDIR),755)
	$(call put,$(BUILD)/libdtab.so.$(VERSION),$(LIBDIR),755)
	ln -sf libdtab.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libdtab.so'
	$(call put,$(BUILD)/libdtab.a,$(LIBDIR))
	$(call put,$(HEADERS),$(INCLUDEDIR)/dtab)
	sed -e 's|@VERSION@|$(VERSION)|' -e 's|@PREFIX@|$(call pc_value,$(PREFIX))|' \
		-e 's|@LIBDIR@|$(call pc_directory,$(LIBDIR))|' \
		-e 's|@INCLUDEDIR@|$(call pc_directory,$(INCLUDEDIR))|' tools/install/dtab.pc.in | \
		$(INSTALL) -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/dtab.pc'
	$(call put,docs/man/dtab.1,$(MANDIR)/man1)
	$(call put,docs/man/libdtab.3,$(MANDIR)/man3)
	umask 022 && $(PYTHON) tools/install/manpages.py docs/man/libdtab.3 $(VERSION) \
		'$(DESTDIR)$(MANDIR)/man3' $(API_HEADERS)
	$(call put,docs/man/dtab.4,$(MANDIR)/man4)
	$(call put,tools/install/completion/dtab,$(COMPLETIONDIR))
	$(call put,tools/install/60-dtab.rules,$(UDEVRULESDIR))
	$(LDCONFIG_LIVE)
	$(if $(and $(LIVE),$(SYSTEM_RULES)),$(SBIN) tools/install/apply-rule)

uninstall: ## remove what "make install" installed
	$(call drop,dtab,$(BINDIR))
	$(call drop,libdtab.so.$(VERSION) $(SONAME) libdtab.so libdtab.a,$(LIBDIR))
	$(call drop,$(HEADERS),$(INCLUDEDIR)/dtab)
	test ! -d '$(DESTDIR)$(INCLUDEDIR)/dtab' || \
		rmdir --ignore-fail-on-non-empty '$(DESTDIR)$(INCLUDEDIR)/dtab'
	$(call drop,dtab.pc,$(LIBDIR)/pkgconfig)
	$(call drop,dtab.1,$(MANDIR)/man1)
	$(call drop,libdtab.3 $(API_PAGES),$(MANDIR)/man3)
	$(call drop,dtab.4,$(MANDIR)/man4)
	$(call drop,dtab,$(COMPLETIONDIR))
	$(call drop,60-dtab.rules,$(UDEVRULESDIR))
	$(LDCONFIG_LIVE)

MODULE_ROOT = $(DESTDIR)$(INSTALL_MOD_PATH)
MODULE_DIR = $(MODULE_ROOT)/lib/modules/$(RELEASE)
DEPMOD_LIVE = $(if $(MODULE_ROOT),,$(SBIN) depmod '$(RELEASE)')
# A distribution's headers ask for signing with a key that they do not hold.
UNSIGNED = $(if $(wildcard $(KDIR)/certs/signing_key.x509),,CONFIG_MODULE_SIG_ALL=)

modules_install: modules ## install dtab.ko, and what other modules need to call it
	+$(KBUILD) INSTALL_MOD_PATH='$(MODULE_ROOT)' \
		INSTALL_MOD_DIR=updates cmd_depmod=: $(UNSIGNED) modules_install
	rm -rf '$(MODULE_DIR)/dtab'
	$(INSTALL) -D -m 644 -t '$(MODULE_DIR)/dtab' Module.symvers
	$(INSTALL) -D -m 644 -t '$(MODULE_DIR)/dtab/include/dtab' $(HEADERS)
	$(INSTALL) -D -m 755 -t '$(MODULE_DIR)/dtab/tools/install' tools/install/kbuild
	$(DEPMOD_LIVE)

modules_uninstall: ## remove what "make modules_install" installed
	rm -f '$(MODULE_DIR)'/updates/dtab.ko*
	test -L '$(MODULE_DIR)/dtab' || rm -rf '$(MODULE_DIR)/dtab'
	$(DEPMOD_LIVE)

kernel-tree: ## put the module's sources into a kernel's, or update them there; TREE=
	@$(PYTHON) tools/install/kernel_tree.py "$$TREE"

# For packagers.  DKMS looks in /usr/src, whatever the PREFIX.
DKMS_DIR = /usr/src/dtab-$(VERSION)

dkms-source:
	$(call put,dkms.conf Kbuild Kconfig Makefile $(wildcard dtab_*.[chS]),$(DKMS_DIR))
	$(foreach folder,core $(patsubst %/,%,$(wildcard core/*/ core/schemes/*/)) kernel,\
		$(call put,$(wildcard $(folder)/*.[ch]),$(DKMS_DIR)/$(folder)) &&) true
	$(call put,$(HEADERS),$(DKMS_DIR)/include/dtab)
	$(call put,$(addprefix tools/install/,add-btf dkms-hook kbuild),$(DKMS_DIR)/tools/install,755)

# dpkg-buildpackage writes into its source tree and beside it, so it gets a copy.
DEB_SOURCE = $(BUILD)/deb/dtab-$(VERSION)

deb: ## build Debian packages in build/deb
	tests/harness/run install build-essential debhelper dh-dkms libsodium-dev \
		zlib1g-dev libzstd-dev dh-python python3-all-dev python3-setuptools
	rm -rf '$(BUILD)/deb'
	mkdir -p '$(DEB_SOURCE)'
	cp -R Makefile Kbuild Kconfig dkms.conf $(wildcard *.md dtab_*.[chS]) COPYING LICENSES \
		MANIFEST.in pyproject.toml setup.py \
		core debian docs examples include kernel tests tools '$(DEB_SOURCE)'
	cd '$(DEB_SOURCE)' && env -u BUILD -u DESTDIR -u MAKEFLAGS -u MAKELEVEL -u MFLAGS \
		dpkg-buildpackage --build=binary --no-sign
	rm -rf '$(DEB_SOURCE)'
	@ls '$(BUILD)'/deb/*.deb

test-packages: ## try the packages, DKMS and a clone's installation; needs root
	tests/harness/run install $$(sed -n 's/^# packages: //p' tests/packages/*.py)
	BUILD='$(BUILD)' PYTHONPATH=tests /usr/bin/python3 -B -m pytest -v -p no:cacheprovider \
		tests/packages $(if $(ONLY),-k '$(ONLY)')
