"""A user's value in a message. Plain `repr` raises on an integer of over 4,300 digits, however nested."""

import reprlib


class _Brief(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        if x.bit_length() <= 128:
            return repr(x)
        return f"<{'a negative' if x < 0 else 'an'} integer of {x.bit_length():,} bits>"


def quoted(value: object, width: int = 100) -> str:
    """As `repr`, but it takes any value and gives at most `width` characters."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        text = _Brief().repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def shorten(value: object, width: int = 40) -> str:
    """A short `quoted`, for what was read from a file or typed on the command line."""
    shown = quoted(value[: width + 1] if isinstance(value, str) else value, 2 * width)
    return shown if len(shown) <= width + 2 else shown[:width] + "..."
