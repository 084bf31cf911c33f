"""Bit vectors: lines of zeros and ones, and NumPy and SciPy files."""

import io
import re
import tokenize
import zipfile
import zlib
from typing import Any

import numpy as np

from ..._quoting import shorten
from ..contents import Bits, Points
from ..options import Options
from ..source import Source
from ..tables.table import Table
from ..tables.vectors import vector_column
from ..text import Text

NPY_MAGIC = b"\x93NUMPY"
_BIT_LINE = re.compile(r"[01]+|[01](?:[ \t]+[01])+")
_DAMAGE = (EOFError, KeyError, MemoryError, SyntaxError, TypeError, ValueError, tokenize.TokenError)


def is_bit_lines(head: list[str]) -> bool:
    """All lines; or most, if they are too long to be items, so that a bad one gets reported."""
    widths = [len("".join(line.split())) for line in head if _BIT_LINE.fullmatch(line)]
    if not widths or widths[0] < 2:
        return False
    return widths.count(widths[0]) == len(head) or (widths[0] > 3 and len(widths) > len(head) / 2)


def read_bit_lines(text: Text) -> Bits:
    text.origin.findings.format = "a bit vector on each line"
    digits, width = bytearray(), 0
    for number, line in text.lines():
        row = "".join(line.split()).encode(errors="replace")
        width = width or len(row)
        if row.translate(None, b"01"):
            found = shorten(re.sub(r"[01\s]", "", line)[0])
            hint = "if the lines hold items and not bits, give --kind baskets"
            raise text.origin.error(f"expected zeros and ones, found {found}; {hint}", number)
        if len(row) != width:
            raise text.origin.error(f"expected {width} bits as in the first row, found {len(row)}", number)
        digits += row
    return Bits(np.frombuffer(digits, np.uint8).reshape(-1, width) == ord("1"))


def read_hex_lines(text: Text) -> Bits:
    text.origin.findings.format = "lines of hex digits"
    numbers, lines = zip(*text.lines(), strict=True)
    return Bits(vector_column(Table(text.origin, [""], [lines], numbers, from_text=True), 0))


def read_npy(source: Source, options: Options) -> Bits | Points:
    source.origin.findings.format = "NumPy array"
    try:
        array = np.load(io.BytesIO(source.data), allow_pickle=False)
    except _DAMAGE as error:
        raise source.origin.error(f"cannot read the .npy file ({error})") from None
    if array.ndim != 2 or array.dtype.kind not in "biufMm":
        raise source.origin.error(
            f"expected a 2-D array of numbers, found {array.dtype} of shape {array.shape}"
        )
    if options.kind == "points":
        return Points(array)
    is_bit = np.isin(array, (0, 1)) if array.dtype.kind in "biuf" else np.zeros(array.shape, bool)
    if not is_bit.all():
        row, column = np.argwhere(~is_bit)[0]
        raise source.origin.error(
            f"expected zeros and ones, found {array[row, column]} at [{row}, {column}]; "
            "--kind points reads numbers"
        )
    return Bits(array)


def read_npz(source: Source) -> Bits:
    source.origin.findings.format = "SciPy sparse matrix"
    try:
        import scipy.sparse
    except ImportError:
        raise source.origin.error("reading a sparse .npz file needs SciPy: pip install scipy") from None
    try:
        matrix: Any = scipy.sparse.load_npz(io.BytesIO(source.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    except (*_DAMAGE, NotImplementedError, zipfile.BadZipFile, zlib.error):
        raise source.origin.error("expected one array, or a whole sparse matrix saved by SciPy") from None
    return Bits(matrix)
