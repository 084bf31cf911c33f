"""One small adapter for each contender. Its constructor is the build, and is timed."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from importlib import import_module
from typing import Any

from benchmarks.places import Unavailable
from benchmarks.shapes import Answers, Task

Call = Callable[[], Any]

_ADAPTERS = {
    "row scan": "scans.RowScan",
    "blocked scan": "scans.BlockedScan",
    "popcount scan": "scans.PopcountScan",
    "mask scan": "scans.MaskScan",
    "bounded scan": "bounded.BoundedScan",
    "blocked bounded scan": "bounded.BlockedBoundedScan",
    "pyroaring": "roaring.SetColumns",
    "pyroaring bits": "roaring.BitColumns",
    "mercury-settrie": "trie.Trie",
    "Python sets": "plain.PythonSets",
    "NumPy masks": "plain.NumpyMasks",
    "SciPy product": "product.SparseProduct",
    "SciPy overlaps": "overlaps.SciPy",
    "sparse-dot-topn": "overlaps.TopN",
    "SetSimilaritySearch": "prefixes.PrefixFilter",
    "faiss": "hamming.Flat",
    "rtree": "tree.Rtree",
    "FPSim2": "fpsim.Engine",
    "PostgreSQL GIN": "postgres.Gin",
    "DuckDB lists": "duck.Lists",
    "DuckDB counts": "duck.ItemCounts",
    "DuckDB words": "duck.Words",
    "Polars lists": "frames.Lists",
    "Polars counts": "frames.ItemCounts",
    "Polars words": "frames.Words",
}


class Contender(ABC):
    """Turning queries into the contender's own form is not timed; the calls that come back are."""

    setup_seconds = 0.0  # The part of the constructor that is not the build, such as starting a server.

    @property
    @abstractmethod
    def nbytes(self) -> int | None:
        """The size of what was built, if the contender can tell."""

    @abstractmethod
    def singles(self, task: Task[Any]) -> list[Call]:
        """One call for each query."""

    def batch(self, task: Task[Any]) -> Callable[[], Answers]:
        calls = self.singles(task)
        return lambda: [call() for call in calls]

    def substitute(self, task: Task[Any]) -> Task[Any]:
        """The task that the contender answers when given this one, if it lacks the metric."""
        return task

    def clock(self) -> float:
        return time.perf_counter()

    def versions(self) -> dict[str, str]:
        """Versions of the tools in use that are not Python packages."""
        return {}

    def close(self) -> None:  # noqa: B027
        """Give back what the garbage collector would not."""


def load(name: str) -> Callable[[Any], Contender]:
    """Import an adapter late, so that one missing package does not stop the other peers."""
    module, attribute = _ADAPTERS[name].split(".")
    try:
        adapter: Callable[[Any], Contender] = getattr(import_module(f"{__name__}.{module}"), attribute)
    except ImportError as error:
        raise Unavailable(f"{error}; install orthoset's `bench` extra") from error
    return adapter
