"""The C++ peers of this folder, built for this processor into the cache."""

import ctypes
import hashlib
import os
import shlex
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.places import Unavailable, cached
from benchmarks.results import cpu_fact

CACHE_LINE = 64
COMPILER = shlex.split(os.environ.get("CXX", "c++"))
_ALIGN_JUMPS = "-Wa,-mbranches-within-32B-boundaries"  # As CMakeLists.txt has for the kernel.


@cache
def _flags() -> list[str]:
    flags = ["-O3", *(["-mavx2", "-mpopcnt"] if "avx2" in cpu_fact("flags").split() else [])]
    with tempfile.TemporaryDirectory() as folder:
        trial = [*COMPILER, _ALIGN_JUMPS, "-c", "-x", "c++", os.devnull]
        is_known = subprocess.run(trial, cwd=folder, capture_output=True, check=False).returncode == 0
    return [*flags, _ALIGN_JUMPS] if is_known else flags


def compiled(name: str) -> ctypes.CDLL:
    source = Path(__file__).with_name(f"{name}.cpp")
    try:
        command = [*COMPILER, *_flags(), "-std=c++17", "-shared", "-fPIC"]
        digest = hashlib.sha256(source.read_bytes() + shlex.join(command).encode()).hexdigest()[:16]
        path = cached(f"{name}-{digest}.so", lambda to: subprocess.check_call([*command, source, "-o", to]))
    except (OSError, subprocess.CalledProcessError) as error:
        raise Unavailable(f"the scans need GCC or Clang (set CXX): {error}") from error
    return ctypes.CDLL(str(path))


def compiler_version() -> dict[str, str]:
    banner = subprocess.check_output([*COMPILER, "--version"], text=True).splitlines()[0]
    return {"scans compiled by": " ".join([banner, *_flags()])}


def aligned(words: NDArray[Any]) -> NDArray[Any]:
    """A contiguous copy that starts on a cache line."""
    room = np.empty(words.nbytes + CACHE_LINE, np.uint8)
    copy = room[-room.ctypes.data % CACHE_LINE :][: words.nbytes].view(words.dtype).reshape(words.shape)
    copy[:] = words
    return copy
