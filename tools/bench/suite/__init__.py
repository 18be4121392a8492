# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The whole benchmark, and the page that is made from its results."""
