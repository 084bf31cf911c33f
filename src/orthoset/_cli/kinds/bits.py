"""How conditions on bit vectors are typed, and vectors are shown."""

import re
from typing import Any, ClassVar

import numpy as np

from ..._engine.arrays import ceil_div, unpack
from ..._errors import BadValueError
from ..._quoting import shorten
from .options import Option
from .set_like import SetLikeSyntax, set_like_settings, typed_size


class BitSyntax(SetLikeSyntax):
    kind = "bits"
    noun = "bit vectors"
    conditions: ClassVar = {
        "orthogonal_to": Option("BITS", "Vectors that have no 1-bit in common with this."),
        "superset_of": Option("BITS", "Vectors that have all of its 1-bits."),
        "subset_of": Option("BITS", "Vectors that have no other 1-bits."),
        "pattern": Option("PATTERN", "Vectors that match a pattern such as '01*'."),
        "inner_product": Option("BITS", "Vectors that have a given number of its 1-bits."),
        "equal_to": Option("BITS", "Vectors that equal this."),
        "size": Option("N", "Vectors with N 1-bits, or with 2..5, 2.. or ..5."),
        "similar_to": Option("BITS", "The vectors most like this, with their scores."),
    }
    settings: ClassVar = set_like_settings("inner_product", "1-bits")
    legend = "BITS are 01101 or, as in an FPS file, hex:16."
    counted = "inner_product"
    columns = ("bits",)

    @property
    def width(self) -> int:
        return int(self._codec.width)

    def _parse(self, condition: str, value: Any) -> Any:
        width = self.width
        if condition == "size":
            return typed_size(value)
        if condition != "pattern":
            return typed_bits(value, width)
        if not isinstance(value, str) or not re.fullmatch(f"[01*]{{{width}}}", value.strip()):
            raise BadValueError(f"expected {width} of 0, 1 and *, found {shorten(value)}")
        return value.strip()

    def _cells(self, encoded: Any) -> list[list[Any]]:
        width = self.width
        bits = unpack(encoded.rows.packed(width).bits, width)
        return [[row.tobytes().decode() for row in bits + ord("0")]]


def typed_bits(value: Any, width: int, or_more: bool = False) -> Any:
    """Zeros and ones, or hex digits in the bit order of FPS files. `or_more` lets a longer vector pass."""
    if isinstance(value, np.ndarray):
        bits = value
    else:
        typed = (
            "".join(str(int(bit) if isinstance(bit, bool) else bit) for bit in value)
            if isinstance(value, list)
            else value
        )
        text = re.sub(r"[\s,]", "", str(typed))
        digits = text.removeprefix("hex:")
        # Without the prefix, hex must not pass for a mistyped row of bits.
        is_hex = digits != text or (width > 32 and len(text) == 2 * ceil_div(width, 8) and text.strip("01"))
        if is_hex:
            return _from_hex(digits, width)
        if rest := text.lstrip("01"):
            raise BadValueError(f"expected {width} zeros and ones, or hex:DIGITS, found {rest[0]!r}")
        bits = np.frombuffer(text.encode(), np.uint8) - ord("0")
    if len(bits) < width or (len(bits) > width and not or_more):
        raise BadValueError(f"expected {width} zeros and ones, found {len(bits)}")
    return bits


def _from_hex(digits: str, width: int) -> Any:
    length = 2 * ceil_div(width, 8)
    if not re.fullmatch(f"[0-9a-fA-F]{{{length}}}", digits):
        raise BadValueError(f"expected {length} hex digits, found {shorten(digits)}")
    bits = unpack(np.frombuffer(bytes.fromhex(digits), np.uint8))
    if bits[width:].any():
        raise BadValueError(f"expected {width} bits, found a 1-bit beyond them")
    return bits[:width]
