"""Strings of 0, 1 and a wildcard, as the columns that must be zero and those that must be one."""

import numpy as np

from ... import _kernel
from ..._engine.arrays import pack
from ..._engine.clauses import Operand
from ..._engine.rows import PackedRows
from ..._errors import BadTypeError, BadValueError, Error
from ..._inputs.arguments import describe
from ..._inputs.frames import unwrapped
from ..._inputs.lists import as_list
from ..._inputs.missing import unboxed


def _marking(symbol: str) -> bytes:
    """A translation to 1 for `symbol`, 0 for the other two, and 2 for all else."""
    return bytes(1 if chr(byte) == symbol else 0 if chr(byte) in "01*" else 2 for byte in range(256))


_ZEROS, _ONES = _marking("0"), _marking("1")


def pattern_query(pattern: object, width: int) -> tuple[Operand, Operand]:
    pattern = pattern if type(pattern) is str else unboxed(pattern)
    text = pattern.encode("ascii", "replace") if isinstance(pattern, str) else b"?"
    zeros = _kernel.columns_of_bytes(text.translate(_ZEROS), width)
    ones = _kernel.columns_of_bytes(text.translate(_ONES), width)
    if zeros is None or ones is None:
        raise _fault(pattern, width, "pattern")
    return zeros, ones


def pattern_batch(source: object, width: int) -> tuple[Operand, Operand]:
    patterns = list(map(unboxed, as_list(unwrapped(source), "pattern", "a pattern for each query")))
    for number, pattern in enumerate(patterns):
        if not isinstance(pattern, str) or len(pattern) != width or _has_other_symbols(pattern):
            raise _fault(pattern, width, f"pattern, query {number}")
    symbols = np.frombuffer("".join(patterns).encode(), np.uint8).reshape(len(patterns), width)
    return PackedRows(pack(symbols == ord("0")), width), PackedRows(pack(symbols == ord("1")), width)


def _has_other_symbols(pattern: str) -> bool:
    return bool(pattern.encode("ascii", "replace").translate(None, b"01*"))


def _fault(pattern: object, width: int, where: str) -> Error:
    if not isinstance(pattern, str):
        return BadTypeError(f"{where}: expected a string of 0, 1 and *, found {describe(pattern)}")
    if len(pattern) != width:
        return BadValueError(f"{where}: expected {width} characters, found {len(pattern)}")
    rest = pattern.lstrip("01*")
    return BadValueError(f"{where}: expected 0, 1 and *, found {rest[0]!r} at {width - len(rest)}")
