"""Dask's collections as one delayed value for each partition, and the index that a partition makes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._errors import BadTypeError, BadValueError
from .._index.base import Index
from .._index.ids import check_id_count
from .._inputs.bits import bit_rows
from .._inputs.libraries import is_instance_from
from .._inputs.sniffing import are_bits, settled
from .._inputs.warning import warn_of_index
from .._kinds.bits.index import BitIndex
from .._kinds.sets.index import SetIndex

_KEEP_LISTS = (
    "Dask turns a column of lists into text unless dask.config.set({'dataframe.convert-string': False}) "
    "is in force where the frame is made; text can be cut into items with .str.split()"
)


def kind_of(collection: Any) -> str | None:
    """None if only the rows themselves can tell."""
    if _is_array(collection):
        if collection.ndim != 2:
            raise BadValueError(
                f"collection: expected a 2-D array with a vector in each row, found shape {collection.shape}"
            )
        return "bits"
    if _is_bag(collection) or _is_frame(collection):
        return None
    raise BadTypeError(
        f"collection: expected a Dask array, bag or series, found {type(collection).__name__}; "
        "SetIndex and BitIndex take rows that are in memory"
    )


def partitions(collection: Any, ids: Any) -> list[tuple[Any, Any]]:
    """The rows of each partition, and their ids. An array's rows are a list of blocks, left to right."""
    if ids is None:
        if _is_frame(collection) and collection.index.name is not None:
            warn_of_index(repr(collection.index.name))
        # Simplifying lets a frame read only the column it needs.
        simple = collection.simplify() if hasattr(collection, "simplify") else collection
        return [(rows, None) for rows in _delayed(simple)]
    row_parts, id_parts = _delayed(collection), _delayed(_chunked_like(collection, _checked_ids(ids)))
    if len(id_parts) != len(row_parts):
        raise BadValueError(
            f"ids: expected the same {len(row_parts):,} partitions as the rows, found {len(id_parts):,}"
        )
    return list(zip(row_parts, id_parts, strict=True))


def _is_array(value: Any) -> bool:
    return is_instance_from(value, "dask.array", "Array")


def _is_bag(value: Any) -> bool:
    return is_instance_from(value, "dask.bag", "Bag")


def _is_frame(value: Any) -> bool:
    return is_instance_from(value, "dask.dataframe", "Series", "DataFrame")


def _delayed(collection: Any) -> list[Any]:
    # Optimising may merge partitions. It also gives rows and ids a copy each of the steps they share, and
    # two runs of a shuffle need not end in the same order.
    parts = collection.to_delayed(optimize_graph=False)
    return parts if isinstance(parts, list) else list(parts.tolist())


def _checked_ids(ids: Any) -> Any:
    if _is_array(ids):
        if ids.ndim != 1:
            raise BadValueError(f"ids: expected one id for each row, found an array of shape {ids.shape}")
    elif not _is_bag(ids) and not is_instance_from(ids, "dask.dataframe", "Series", "Index"):
        raise BadTypeError(f"ids: expected a Dask array, bag, series or index, found {type(ids).__name__}")
    return ids


def _chunked_like(collection: Any, ids: Any) -> Any:
    if not (_is_array(collection) and _is_array(ids)):
        return ids
    rows, given = collection.shape[0], ids.shape[0]
    if isinstance(rows, float) or isinstance(given, float):  # An unknown size is NaN.
        return ids
    check_id_count(given, rows)
    return ids.rechunk((collection.chunks[0],))


def partition_index(kind: str | None, width: int | None, rows: Any, ids: Any, memory: int | None) -> Index:
    """`width` is for a partition that has no rows to show it."""
    if kind == "bits":
        vectors = _side_by_side(rows) if width is None else bit_rows([], "bits", width)
        return BitIndex(vectors, ids=ids, memory=memory)
    if is_instance_from(rows, "pandas", "Series", "DataFrame"):
        rows = rows.reset_index(drop=True)  # The client has warned of it, once.
    rows = settled(rows)
    if kind is None and are_bits(rows):
        return BitIndex(rows, ids=ids, memory=memory)
    if (
        is_instance_from(rows, "pandas", "Series")
        and is_instance_from(rows.dtype, "pandas", "StringDtype")
        and rows.notna().any()
    ):
        raise BadTypeError(f"rows: expected a column of lists, found a column of text. {_KEEP_LISTS}")
    return SetIndex(rows, ids=ids, memory=memory)


def _side_by_side(blocks: Sequence[Any]) -> Any:
    if len(blocks) == 1:
        return blocks[0]
    from dask.array.dispatch import concatenate_lookup

    # NumPy's own would drop a mask, and cannot join sparse blocks.
    leader = max(blocks, key=lambda block: getattr(block, "__array_priority__", 0))
    return concatenate_lookup.dispatch(type(leader))(blocks, axis=1)  # type: ignore[no-untyped-call]
