"""The ways in which a file can fail to be an index."""

from collections.abc import Collection

from .._errors import BadValueError
from .._quoting import quoted


class BadFileError(BadValueError):
    """The message says what the file is. Whoever knows its name puts that in front."""


def malformed(expected: str) -> BadFileError:
    return BadFileError(f"the index is malformed: expected {expected}")


def require(holds: object, expected: str) -> None:
    if not holds:
        raise malformed(expected)


def require_known(what: str, name: str, known: Collection[str]) -> None:
    """For a list of names to which a later release may add."""
    if name not in known:
        raise too_new(f"a {what} among", ", ".join(known), quoted(name, 40))


def too_new(what: str, known: object, found: object) -> BadFileError:
    return BadFileError(
        f"the index is from a newer release: expected {what} {known}, found {found}; upgrade orthoset"
    )
