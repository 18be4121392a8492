# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A test that takes "version" or "old" runs for each earlier release."""

import pytest

from harness import release
from harness.host import Unavailable


@pytest.fixture(scope="module", params=release.COMMITS)
def version(request):
    return request.param


@pytest.fixture(scope="module")
def old(version):
    """That release's source, with its command and library in build/."""
    try:
        return release.built(version)
    except Unavailable as error:
        pytest.skip(str(error))
