"""The files inside a workbook's zip, and the XML that links them."""

import posixpath
import zipfile
from xml.parsers import expat

Attributes = dict[str, str]


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """For each sheet's name, the `part_key` of the file that holds it."""
    links = _elements_of(archive, "_rels/.rels", "Relationship")
    books = [link["Target"] for link in links if link.get("Type", "").endswith("/officeDocument")]
    book = part_key(books[0] if books else "xl/workbook.xml")
    targets = linked_parts(archive, book)
    targets[""] = ""  # A module of macros may be listed as a sheet with no file.
    return {sheet["name"]: targets[sheet["id"]] for sheet in _elements_of(archive, book, "sheet")}


def linked_parts(archive: zipfile.ZipFile, book: str) -> dict[str, str]:
    """The `part_key` of each file that a part links to, by the link's id."""
    folder, name = posixpath.split(book)
    links = _elements_of(archive, part_key(f"{folder}/_rels/{name}.rels"), "Relationship")
    targets = {link["Id"]: part_key(posixpath.join(folder, link["Target"])) for link in links}
    if folder == "xl":  # Some writers repeat the folder.
        targets = {id_: target.replace("xl/xl/", "xl/") for id_, target in targets.items()}
    return targets


def members_by_key(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    return {part_key(member.filename): member for member in archive.infolist()}


def part_key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/").lower()).lstrip("/")


def new_parser() -> "expat.XMLParserType":
    def refuse_doctype(*_: object) -> None:
        raise ValueError("it has a DOCTYPE, which no workbook needs")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_doctype
    return parser


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def _elements_of(archive: zipfile.ZipFile, part: str, name: str) -> list[Attributes]:
    members = members_by_key(archive)
    return _elements(archive.read(members[part]), name) if part in members else []


def _elements(xml: bytes, wanted: str) -> list[Attributes]:
    found = []

    def start(name: str, attributes: Attributes) -> None:
        if local_name(name) == wanted:
            found.append({local_name(key): value for key, value in attributes.items()})

    parser = new_parser()
    parser.StartElementHandler = start
    parser.Parse(xml.lstrip(), True)
    return found
