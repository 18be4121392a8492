# SPDX-License-Identifier: GPL-2.0 OR MIT
# The Python package, for use without installing it; docs/python.md is the manual.

PYTHON ?= python3

.PHONY: python

python: ## build the Python package, for PYTHONPATH=build/python/lib
	$(PYTHON) setup.py --quiet build --build-base '$(BUILD)/python' \
		--build-lib '$(BUILD)/python/lib'
