# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Builds the package, or finds it built, before a test imports it."""

import os
import sys

from harness import build

os.environ["PYTHONPATH"] = str(build.python())
sys.path.insert(0, os.environ["PYTHONPATH"])
