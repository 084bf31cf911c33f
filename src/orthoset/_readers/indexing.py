"""From a path or a frame to an index, in two steps so that notes can be shown before a long build."""

import os
from typing import Any

from .._errors import BadTypeError, BadValueError, Error
from .._index.base import Index
from .._index.internals import index_of_rows
from .._inputs.arguments import describe
from .._inputs.items import AS_SET
from .._inputs.libraries import is_frame, is_series
from .._inputs.sets import are_bit_vectors
from .._kinds.bits.index import BitIndex
from .._kinds.dnf.index import DnfIndex
from .._kinds.molecules.codec import Places
from .._kinds.molecules.index import index_of_file
from .._kinds.ranges.index import RangeIndex
from .._kinds.registry import load
from .._kinds.rules.codec import RuleCodec
from .._kinds.rules.index import RuleIndex
from .._kinds.sets.codec import SetCodec
from .._kinds.sets.index import SetIndex
from .._kinds.sets.relabelling import without_case
from .._kinds.sets.spelling import CaselessLabels, TidyLabels
from .._quoting import shorten
from .._storage.container import is_index_file
from .contents import Bits, Contents, Molecules, Points, Rules, Sets, Terms
from .options import Options
from .origin import Origin
from .source import STANDARD_INPUT, open_source

_INDEX_OF = {Bits: BitIndex, Terms: DnfIndex, Points: RangeIndex}


def open_input(path: Any, options: Options) -> tuple[Contents | Index, Origin]:
    if is_frame(path) or is_series(path):
        from .formats import read_frame

        origin = Origin("the frame", "row")
        return _checked(read_frame(path, origin, options), origin, options), origin
    if not isinstance(path, str | os.PathLike):
        raise BadTypeError(f"path: expected the name of a file, or a data frame, found {describe(path)}")
    if is_saved_index(path):
        origin = Origin(os.fsdecode(path))
        if options.selectors:
            origin.note("this is a saved index, so the options that pick columns do not apply to it")
        options.point_out_unused(origin)
        return load(path), origin
    from .formats import read_source  # A query on a saved index does not wait for the parsers to load.

    source = open_source(path)
    return _checked(read_source(source, options), source.origin, options), source.origin


def _checked(contents: Contents, origin: Origin, options: Options) -> Contents:
    if isinstance(contents, Sets):
        _require_full_split(contents, origin, options)
        if options.kind is None and options.item_column is None and are_bit_vectors(contents.rows):
            origin.note(f"{AS_SET} of one length, and --kind bits reads them")
    return contents


def _require_full_split(contents: Sets, origin: Origin, options: Options) -> None:
    """Only a column of lists is split at `item_sep`, and elsewhere the option must not pass unheeded."""
    if options.item_sep and not options.column:
        for label in contents.rows.labels:
            if isinstance(label, str) and options.item_sep in label:
                raise origin.error(
                    f"--item-sep splits only the text in a --column, so {shorten(label)} would stay "
                    "one item; --sep separates the items of a line"
                )


def is_saved_index(path: str | os.PathLike[str]) -> bool:
    """A file named as an index counts as one, so that damage to its start is reported as such."""
    return path != STANDARD_INPUT and (is_index_file(path) or os.fsdecode(path).lower().endswith(".oset"))


def build_index(contents: Contents | Index, origin: Origin, ignore_case: bool, memory: Any = None) -> Index:
    if isinstance(contents, Index):
        if memory is not None:
            raise BadValueError(f"{origin.name}: a saved index keeps the memory that it was built with")
        return without_case(contents) if ignore_case and isinstance(contents, SetIndex) else contents
    try:
        if isinstance(contents, Rules):
            if ignore_case:
                raise BadValueError("rules compare text exactly, so they cannot ignore its case")
            fitted = RuleCodec.fitted(contents.rows, lambda row: f"{contents.unit} {contents.places[row]}")
            return index_of_rows(RuleIndex, *fitted, contents.ids, memory)
        if isinstance(contents, Molecules):
            places = Places(origin.name, origin.unit, contents.places)
            return index_of_file(contents.rows, contents.ids, memory, places, are_blocks=contents.are_blocks)
        if not isinstance(contents, Sets):
            index: Index = _INDEX_OF[type(contents)](contents.rows, ids=contents.ids, memory=memory)
            return index
        codec = SetCodec(CaselessLabels() if ignore_case else TidyLabels())
        return index_of_rows(SetIndex, codec, codec.encode(contents.rows), contents.ids, memory)
    except Error as error:
        error.args = (f"{origin.name}: {error}",)
        raise
