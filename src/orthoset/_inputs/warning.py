"""Doubts about an input, reported at the user's own line."""

import sys
import warnings
from types import FrameType

from .libraries import is_instance_from

_REMEDY = "pass it as ids="


def warn(message: str) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "orthoset":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def index_name(source: object) -> str | None:
    """The name of a pandas index that says more than row numbers do."""
    if not is_instance_from(source, "pandas", "Series", "DataFrame"):
        # `Packed` remembers that of the column it was made from.
        return getattr(source, "_index_name", None) if type(source).__module__ == "orthoset" else None
    index = source.index  # type: ignore[attr-defined]
    names = [repr(name) for name in index.names if name is not None]
    is_row_numbers = index.equals(sys.modules["pandas"].RangeIndex(len(index)))
    return ", ".join(names) if names and not is_row_numbers else None


def warn_of_unused_index(source: object, ids: object, remedy: str = _REMEDY) -> None:
    if ids is None and (name := index_name(source)):
        warn_of_index(name, remedy)


def warn_of_index(name: str, remedy: str = _REMEDY) -> None:
    """Row numbers would be taken for the values of the index, with no error to show it."""
    warn(f"the pandas index {name} is not used, so ids are row numbers; to use it, {remedy}")
