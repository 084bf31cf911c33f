"""chemfp's FPS: an optional header of `#key=value` lines, then hex digits, a tab and an id on each line."""

import re

import numpy as np

from ..._engine.arrays import ceil_div
from ..._inputs.packed import Packed
from ..._quoting import shorten
from ..contents import Bits, numbered_repeats
from ..labels import tidy
from ..origin import Origin
from ..text import Text

_KEYS = re.compile(r"#(FPS1|num_bits=|type=|software=|source=|date=)")
_RECORD = re.compile(r"((?:[0-9a-fA-F]{2})+)\t.+")
_LEAST_BARE_DIGITS = 16  # Without a header, fewer could be a table's codes.


def is_fps(text: Text) -> bool:
    if text.suffix == ".fps":
        return True
    if not text.content[:100].lstrip().startswith("#"):
        return False
    keys = {match[1] for _, line in text.head() if (match := _KEYS.match(line))}
    records = [line for _, line in text.head(without="#")]
    return bool(keys & {"FPS1", "num_bits="}) or bool(keys and records and _RECORD.fullmatch(records[0]))


def is_bare_fps(head: list[str]) -> bool:
    """Records with no header. Digits that are all 0 or 1 are more likely bits than hex."""
    digits = [match[1] for match in map(_RECORD.fullmatch, head) if match]
    is_even = len(digits) == len(head) and len(set(map(len, digits))) == 1
    return is_even and len(digits[0]) >= _LEAST_BARE_DIGITS and bool("".join(digits).strip("01"))


def read_fps(text: Text) -> Bits:
    """Bit i is bit i % 8 of byte i // 8, counted from the low end."""
    origin = text.origin
    origin.findings.format = "FPS"
    packed, ids, lines, dim = bytearray(), [], [], 0
    for number, line in text.lines():
        if line.startswith("#"):  # Files that were joined with `cat` have a header further down too.
            if line.startswith("#num_bits="):
                dim = _num_bits(line, dim, origin, number)
            continue
        digits, *fields = line.split("\t") if "\t" in line else line.split(None, 1)
        try:
            row = bytes.fromhex(digits)
        except ValueError:
            row = b""
        if 2 * len(row) != len(digits.strip()) or not fields or not fields[0].strip():
            raise origin.error(f"expected hex digits, a tab and an id, found {shorten(line)}", number)
        dim = dim or 8 * len(row)
        if len(row) != ceil_div(dim, 8):
            raise origin.error(f"expected {2 * ceil_div(dim, 8)} hex digits, found {2 * len(row)}", number)
        if row[-1] >> (dim % 8 or 8):
            raise origin.error(f"a bit beyond the {dim} of num_bits is set", number)
        packed += row
        ids.append(fields[0])
        lines.append(number)
    if not dim:
        raise origin.error("expected #num_bits or a fingerprint, found neither")
    rows = np.frombuffer(packed, np.uint8).reshape(len(ids), ceil_div(dim, 8))
    return Bits(Packed(rows, dim), numbered_repeats(tidy(ids, from_text=False), origin, lines))


def _num_bits(line: str, known: int, origin: Origin, number: int) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", size := line.partition("=")[2].strip()[:20]):
        raise origin.error(f"expected a number of bits, found {shorten(size)}", number)
    if known and int(size) != known:
        raise origin.error(f"expected {known} bits as above, found {shorten(line)}", number)
    return int(size)
