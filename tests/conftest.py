import os
from pathlib import Path

import pytest

from orthoset import _kernel


def _on_level(level):
    before = _kernel.simd_level()
    _kernel.use_simd_level(level)
    yield level
    _kernel.use_simd_level(before)


@pytest.fixture(params=[level for level in _kernel.simd_levels() if level != "avx512"])
def simd(request):
    """Runs a test on each build of the search that this processor can run."""
    yield from _on_level(request.param)


@pytest.fixture(params=_kernel.simd_levels())
def ranking_simd(request):
    """The same for ranking, which has one build more."""
    yield from _on_level(request.param)


@pytest.fixture(scope="session")
def data():
    """The folder of public data sets."""
    folder = os.environ.get("ORTHOSET_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("ORTHOSET_DATA does not name the folder of public data")
    return Path(folder)


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) and val.startswith((b"\x1f\x8b", b"PK")) else None
