# SPDX-License-Identifier: GPL-2.0 OR MIT
# The demo, the tests and the linters; see docs/testing.md.  These targets
# install the Debian packages that they lack.

HARNESS = BUILD='$(BUILD)' exec tests/harness/run
# Paths go through the environment, where the shell leaves them as they are.
export KEYS HASH_OPTIONS KERNEL_TREE FILTER
TEST_ARGS = $(if $(filter 1,$(V)),--verbose) $(ONLY)

.PHONY: demo test test-full kunit lint proofs test-arch test-distros

demo: ## load dtab in a guest and hash real keys, or those of KEYS=
	@$(HARNESS) demo $${KEYS:+"--keys=$$KEYS"} --hash-options="$$HASH_OPTIONS"

test: ## run the userspace tests, KUnit and the guest tests on one kernel, or the jobs that ONLY= names
	@$(HARNESS) test $(TEST_ARGS)

test-full: ## the same, and further kernels, builds and the linters; REST=1 for only those
	@$(HARNESS) test-full $(if $(filter 1,$(REST)),--rest) $(TEST_ARGS)

kunit: ## run the KUnit suites under UML, from Debian's source or KERNEL_TREE=
	@$(HARNESS) kunit $${KERNEL_TREE:+"--tree=$$KERNEL_TREE"} --filter="$$FILTER"

lint: ## run the linters
	@$(HARNESS) test lint/

proofs: ## have Coq check the theorem of compact32; CHANGED=1 only if its inputs have changed
	@$(HARNESS) proofs $(if $(filter 1,$(CHANGED)),--changed) $(TEST_ARGS)

test-arch: ## test on i386, arm64 and s390x, and with clang
	@$(HARNESS) test-arch $(TEST_ARGS)

test-distros: ## run the guest tests on the newest kernel of each Debian suite
	@$(HARNESS) test-distros $(TEST_ARGS)
