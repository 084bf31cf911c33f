"""Where the public data is read from, and where what is slow to make is kept."""

import os
from collections.abc import Callable
from pathlib import Path


class Unavailable(Exception):
    """Something that a workload needs is not on this machine. The message says how to get it."""


def public(name: str) -> Path:
    folder = os.environ.get("ORTHOSET_DATA")
    if not folder or not Path(folder, name).is_file():
        raise Unavailable(
            f"expected {name} under ORTHOSET_DATA ({folder or 'unset'}); see docs/benchmarks.md"
        )
    return Path(folder, name)


def cache_folder() -> Path:
    folder = Path(os.environ.get("ORTHOSET_CACHE") or Path.home() / ".cache" / "orthoset")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def cached(name: str, write: Callable[[Path], object]) -> Path:
    """The cache's file of that name, made by `write` the first time. A killed run leaves no half file."""
    path = cache_folder() / name
    if not path.exists():
        partial = path.with_name(f"partial-{os.getpid()}-{name}")
        try:
            write(partial)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    return path
