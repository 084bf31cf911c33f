"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs
import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from .._errors import BadValueError
from .origin import Origin
from .source import Source, open_source

MAX_LINE = 1 << 24
HEAD = 200  # Rows that are looked at to recognise a format.
_SAMPLE = 1 << 16
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


@dataclass(frozen=True)
class Text:
    """A decoded file, whose lines all end in a line feed."""

    origin: Origin
    suffix: str
    content: str
    _heads: dict[str, list[tuple[int, str]]] = field(default_factory=dict, init=False, repr=False)

    def pieces(self) -> Iterator[str]:
        """Runs of whole lines without the last one's end, so that a parser can keep its memory low."""
        content, start = self.content, 0
        while start < len(content):
            if (end := content.find("\n", start + _SAMPLE)) < 0:
                end = len(content)
            if (length := end - content.rfind("\n", 0, end) - 1) > MAX_LINE:
                message = f"expected at most {MAX_LINE:,} characters in a line, found {length:,}"
                raise self.origin.error(message, content.count("\n", 0, end) + 1)
            yield content[start:end]
            start = end + 1

    def every_line(self) -> Iterator[str]:
        return itertools.chain.from_iterable(piece.split("\n") for piece in self.pieces())

    def lines(self, without: str = "") -> Iterator[tuple[int, str]]:
        """Trimmed, with their numbers from 1. Not blank ones, nor those that start with one of `without`."""
        numbered = enumerate(map(str.strip, self.every_line()), 1)
        return ((number, line) for number, line in numbered if line[:1] not in without)

    def head(self, without: str = "") -> list[tuple[int, str]]:
        if without not in self._heads:
            self._heads[without] = list(itertools.islice(self.lines(without), HEAD))
        return self._heads[without]

    def without_first_lines(self, count: int) -> "Text":
        """Blanks them, so that the others keep their numbers."""
        *dropped, rest = self.content.split("\n", count)
        return replace(self, content="\n" * len(dropped) + (rest if len(dropped) == count else ""))


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> Text:
    """Opens, unpacks and decodes a file, or standard input for '-'."""
    return decode(open_source(path), encoding)


def decode(source: Source, encoding: str | None = None) -> Text:
    encoding = encoding or _evident_encoding(source.data)
    source.origin.findings.encoding = encoding or "utf-8"
    try:
        content = source.data.decode(encoding or "utf-8")
    except LookupError:
        raise BadValueError(f"--encoding: expected a name such as cp1250, found {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding:
            raise _undecodable(source, error, encoding) from None
        content = _decode_legacy(source, error)
    # Files that were joined with `cat` have a mark in the middle too. DOS ended files with Ctrl-Z.
    content = _with_line_feeds(content).replace("\ufeff", "").removesuffix("\x1a")
    if (nul := content.find("\0")) >= 0:
        line = content.count("\n", 0, nul) + 1
        raise source.origin.error("expected text, found a NUL byte; is this a binary file?", line)
    return Text(source.origin, source.suffix, content)


def _with_line_feeds(content: str) -> str:
    return content.replace("\r\n", "\n").replace("\r", "\n") if "\r" in content else content


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every other byte.
    even, odd = data[0:200:2], data[1:200:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and 0 not in letters:
            return encoding
    return None


def _decode_legacy(source: Source, error: UnicodeDecodeError) -> str:
    """Windows-1252, if the bytes look like Western text: other scripts have long runs of high bytes."""
    data = source.data
    if b"\0" in data[:_SAMPLE]:
        raise source.origin.error("expected text or a known format, found other binary data")
    sample = data[max(0, error.start - _SAMPLE) : error.start + _SAMPLE]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    in_long_runs = sum(len(run) for run in runs if len(run) > 3) / sum(map(len, runs))
    has_utf8 = not data[: error.start].isascii() or any(
        run.decode(errors="ignore").encode() == run for run in runs
    )
    if in_long_runs > 0.2:
        import charset_normalizer

        guess = charset_normalizer.from_bytes(sample).best() if len(runs) > 30 else None  # Less misleads it.
        raise _undecodable(source, error, "UTF-8", f" (perhaps {guess.encoding})" if guess else "")
    if has_utf8:
        raise _undecodable(source, error, "UTF-8", ", unless the file mixes two")
    try:
        content = data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _undecodable(source, error, "UTF-8 or Windows-1252") from None
    source.origin.findings.encoding = "cp1252"
    source.origin.note("not UTF-8, so read as Windows-1252; --encoding names another encoding")
    return content


def _undecodable(source: Source, error: UnicodeDecodeError, expected: str, hint: str = "") -> BadValueError:
    before = error.object[: error.start].decode(error.encoding.replace("charmap", "latin-1"), "replace")
    return source.origin.error(
        f"expected {expected}, found the byte 0x{error.object[error.start]:02x}; "
        f"name the encoding with --encoding{hint}",
        _with_line_feeds(before).count("\n") + 1,
    )
