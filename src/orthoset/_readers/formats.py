"""Tells formats apart by their content, so that standard input and any file name will do."""

from typing import Any

from .._inputs.bit_text import is_hex
from .._inputs.items import number_rows
from .._storage.container import MAGIC as INDEX_MAGIC
from .contents import Bits, Contents, Molecules, Points, Rules, Sets, Terms
from .options import Options
from .origin import Origin
from .parsers import bits, delimited, dimacs, fimi, fps, molecules, pla, records, unread
from .parsers.columnar import frame_table, is_parquet, parquet_table
from .rules.files import read_rules
from .rules.tables import read_decision_grid, read_decision_table
from .source import ZIP_MAGICS, Source, zip_members
from .tables.grid import read_grid
from .tables.layouts import read_table
from .tables.table import Table
from .text import Text, decode

_RESULT_OF_KIND = {
    "baskets": Sets,
    "one-hot": Sets,
    "bits": Bits,
    "dnf": Terms,
    "points": Points,
    "molecules": Molecules,
    "rules": Rules,
}


def read_source(source: Source, options: Options) -> Contents:
    if (contents := _read_binary(source, options)) is None:
        contents = read_decoded(decode(source, options.encoding), options)
        used = ("--skip", "--pla-output") if source.origin.findings.format == "PLA" else ("--skip",)
        options.point_out_unused(source.origin, *used)
    if options.kind and not isinstance(contents, _RESULT_OF_KIND[options.kind]):
        found = type(contents).__name__.lower()
        raise source.origin.error(f"cannot be read as {options.kind}, because its format holds {found}")
    return contents


def read_frame(frame: Any, origin: Origin, options: Options) -> Contents:
    options.point_out_unused(origin)
    return _read_columnar(frame_table(frame, origin), options)


def _read_columnar(table: Table, options: Options) -> Contents:
    return (read_decision_table if options.kind == "rules" else read_table)(table, options)


def is_binary(source: Source) -> bool:
    return is_parquet(source.data) or source.data.startswith((bits.NPY_MAGIC, *ZIP_MAGICS))


def _read_binary(source: Source, options: Options) -> Contents | None:
    data = source.data
    if data.startswith(INDEX_MAGIC):
        raise source.origin.error("a saved index is mapped, so give it as a plain file, not packed or piped")
    unread.refuse_binary(source)
    if data.startswith(bits.NPY_MAGIC):
        options.point_out_unused(source.origin)
        return _without_columns(bits.read_npy(source, options), source, options)
    if is_parquet(data):
        options.point_out_unused(source.origin)
        source.origin.findings.format = "Parquet"
        return _read_columnar(parquet_table(source), options)
    if (members := zip_members(data, source.origin)) is None:
        return None
    if all(member.filename.endswith(".npy") for member in members):
        options.point_out_unused(source.origin)
        return _without_columns(bits.read_npz(source), source, options)
    unread.refuse_document(source, [member.filename for member in members])
    options.point_out_unused(source.origin, "--skip", "--sheet")
    from .parsers.workbook import read_workbook  # Text files do not wait for the XML parser to load.

    return read_workbook(source, options, read_decision_grid if options.kind == "rules" else read_grid)


def read_decoded(text: Text, options: Options) -> Contents:
    text = text.without_first_lines(min(options.skip, len(text.content)))
    options = molecules.with_implied_kind(text, options)
    if not text.content or text.content.isspace():
        if options.kind not in (None, "baskets") or options.selectors:
            raise text.origin.error("expected rows, found an empty file")
        text.origin.note("the file is empty")
        return Sets(number_rows([]))
    if options.kind == "rules":
        return read_rules(text, options)
    return _read_marked(text, options) or _read_rows(text, options)


def _read_marked(text: Text, options: Options) -> Contents | None:
    """The formats that show themselves by a keyword or a bracket."""
    if molecules.is_sd(text, options):
        return molecules.read_sd(text, options)
    if molecules.is_smiles_lines(text, options):
        return molecules.read_smiles_lines(text, options)
    is_delimited = delimited.is_declared(text, options)
    if not is_delimited and records.is_json(text) and not records.has_other_lists(text):
        return records.read_json(text, options)
    unread.refuse_text(text)
    if fps.is_fps(text):
        return _without_columns(fps.read_fps(text), text, options)
    wants_terms = options.kind == "dnf" or text.suffix == ".dnf"
    if dimacs.problem_of(text) == "dnf" or (wants_terms and dimacs.is_bare_dimacs(text)):
        return _without_columns(dimacs.read_dnf(text), text, options)
    if text.suffix == ".pla" or options.kind == "dnf" or pla.is_pla(text):
        return _without_columns(pla.read_pla(text, options), text, options)
    return None


def _read_rows(text: Text, options: Options) -> Contents:
    """Lines of bits, of lists, of items or of cells."""
    head = [line for _, line in text.head()]
    is_delimited = delimited.is_declared(text, options)
    if not options.sep and delimited.is_list_lines(head):
        return read_grid(delimited.list_lines_grid(text), options)
    if not options.selectors and not options.header:
        if (options.kind == "bits" or not (options.kind or is_delimited)) and fps.is_bare_fps(head):
            text.origin.note("hex digits and an id on each line are read as FPS with no header")
            return fps.read_fps(text)
        if options.kind in (None, "bits") and bits.is_bit_lines(head):
            return bits.read_bit_lines(text)
        if options.kind == "bits" and all(map(is_hex, head)):
            return bits.read_hex_lines(text)
        if not options.wants_table and not is_delimited and fimi.is_fimi(text):
            return fimi.read_fimi(text, options)
    separator = delimited.find_separator(text, options)
    if separator == delimited.WHITESPACE and not options.selectors:
        if options.kind == "bits" and not options.header:
            return bits.read_bit_lines(text)
        if not options.wants_table:
            return fimi.read_fimi(text, options)
    if not options.sep and not options.selectors and not options.wants_table and fimi.is_spaced_numbers(text):
        return fimi.read_fimi(text, options)
    return read_grid(delimited.delimited_grid(text, separator), options)


def _without_columns(contents: Contents, file: Source | Text, options: Options) -> Contents:
    if options.selectors:
        raise file.origin.error(
            "this format has no columns for --column, --id-column or --item-column to pick"
        )
    return contents
