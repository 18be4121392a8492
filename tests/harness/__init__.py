# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Kernels, guests, tests, linters and the demo.  See docs/testing.md."""
