"""The bytes of a user's file, taken out of gzip or zip."""

import gzip
import io
import os
import sys
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePath

from .._paths import local_path
from .._quoting import shorten
from .._sizes import format_size
from .origin import Origin

STANDARD_INPUT = "-"
_GZIP_MAGIC, ZIP_MAGICS = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_DOCUMENT_PARTS = frozenset({"[Content_Types].xml", "META-INF/manifest.xml", "Index/Document.iwa"})
# A decompression bomb is what unpacks to more than both of these.
MAX_UNPACKED, MAX_RATIO = 64 << 20, 200


@dataclass(frozen=True)
class Source:
    """An unpacked file. `suffix` is that of the innermost name, in lower case: '.csv' for 'a.CSV.gz'."""

    origin: Origin
    suffix: str
    data: bytes


def open_source(path: str | os.PathLike[str]) -> Source:
    """Reads a file, or standard input for '-'. A file that cannot be opened raises OSError."""
    name = local_path(path)
    if path == STANDARD_INPUT:
        origin, data = Origin("standard input"), sys.stdin.buffer.read()
    else:
        with open(name, "rb") as file:
            origin, data = Origin(name), file.read()
    with _damage_reported(origin):
        if data.startswith(_GZIP_MAGIC):
            name, data = name.lower().removesuffix(".gz"), _gunzip(data, origin)
        elif (members := zip_members(data, origin)) is not None and not _is_document(members):
            name, data = _unzip(data, members, origin)
    return Source(origin, PurePath(name).suffix.lower(), data)


def zip_members(data: bytes, origin: Origin) -> list[zipfile.ZipInfo] | None:
    """The files in a zip of acceptable size, or None if this is no zip."""
    if not data.startswith(ZIP_MAGICS):
        return None
    with _damage_reported(origin), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if not _is_clutter(member)]
    refuse_bomb(sum(member.file_size for member in members), len(data), origin)
    for member in members:
        if member.flag_bits & 1:
            raise origin.error("the zip has a password; unpack it first")
        # zipfile stops at the declared size only for these two methods.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise origin.error("the zip uses a method other than deflate; unpack it first")
    return members


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    return member.is_dir() or member.filename.startswith("__MACOSX/") or member.filename.endswith(".DS_Store")


def _is_document(members: list[zipfile.ZipInfo]) -> bool:
    """Workbooks and .npz files are zips too, and their readers want them whole."""
    names = [member.filename for member in members]
    return not _DOCUMENT_PARTS.isdisjoint(names) or (
        len(names) > 1 and all(name.endswith(".npy") for name in names)
    )


def _unzip(data: bytes, members: list[zipfile.ZipInfo], origin: Origin) -> tuple[str, bytes]:
    if len(members) != 1:
        names = "".join(f", {shorten(member.filename)}" for member in members[:5])
        raise origin.error(f"expected one file in the zip, found {len(members)}{names}")
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(members[0]) as file:
        return members[0].filename, file.read(members[0].file_size + 1)


def _gunzip(data: bytes, origin: Origin) -> bytes:
    packed, unpacked = io.BytesIO(data), io.BytesIO()
    with gzip.GzipFile(fileobj=packed) as file:
        while chunk := file.read(1 << 20):
            unpacked.write(chunk)
            refuse_bomb(unpacked.tell(), packed.tell(), origin)
    return unpacked.getvalue()


def refuse_bomb(unpacked: int, packed: int, origin: Origin, remedy: str = "unpack it first") -> None:
    if unpacked > max(MAX_UNPACKED, MAX_RATIO * packed):
        raise origin.error(
            f"it unpacks to over {format_size(MAX_UNPACKED)} and over {MAX_RATIO} times its size, which is "
            f"the limit; if you trust it, {remedy}"
        )


@contextmanager
def _damage_reported(origin: Origin) -> Iterator[None]:
    try:
        yield
    except (EOFError, NotImplementedError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error) as error:
        raise origin.error(f"the archive is damaged or cut short ({error})") from None
