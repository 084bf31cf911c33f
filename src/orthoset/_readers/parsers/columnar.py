"""Data frames and Parquet files, as tables that keep their columns' types."""

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import BadTypeError, Error
from ..._inputs.arguments import describe
from ..._inputs.frames import as_series, collected, first_cell, first_cells, frame_columns
from ..._inputs.items import as_items
from ..._inputs.label_rows import LabelRows
from ..._inputs.libraries import is_bit_container, is_count_vector, is_series, library_errors
from ..._inputs.packed import BYTES
from ..._inputs.sets import frame_rows
from ..._inputs.warning import index_name
from ..origin import Origin
from ..source import Source, refuse_bomb
from ..tables.table import Table
from .parquet_size import unpacked_sizes

_PARQUET_MAGIC = b"PAR1"
_COLLECTIONS = (list, tuple, set, frozenset, np.ndarray, type(None))


class _FrameTable(Table):
    def cells(self, position: int, limit: int | None = None) -> list[Any]:
        with self._reading(position):
            cells = first_cells(self.columns[position], limit)
        if not {str, int, float, bool, list, type(None)}.issuperset(map(type, cells)):
            cells = list(map(_plain_cell, cells))
        return cells

    def ready_column(self, position: int) -> Any:
        return self.columns[position]

    def ready_lists(self, position: int) -> LabelRows | None:
        import narwhals

        column = self.columns[position]
        with self._reading(position):
            if as_series(column).dtype not in (narwhals.List, narwhals.Array):
                cells = self.cells(position) if hasattr(first_cell(column), "__iter__") else [""]
                if not all(isinstance(cell, _COLLECTIONS) for cell in cells):
                    return None
            return frame_rows(column, f"{self.origin.name}: {self.title(position)}")

    def ready_numbers(self, position: int) -> NDArray[Any] | None:
        with self._reading(position):
            series = as_series(self.columns[position])
            values = np.asarray(series.drop_nulls().to_numpy())
        if values.dtype.kind not in "biufMm":
            return None
        missing = np.asarray(series.is_null().to_numpy())
        column = np.zeros(len(missing), values.dtype)
        column[~missing] = values
        return np.ma.masked_array(column, missing) if missing.any() else column

    @contextmanager
    def _reading(self, position: int) -> Iterator[None]:
        try:
            with library_errors(f"{self.origin.name}: {self.title(position)}"):
                yield
        except UnicodeDecodeError:  # Arrow reads Parquet's text unchecked.
            raise self.origin.error(f"{self.title(position)} holds text that is not UTF-8") from None


def _plain_cell(cell: Any) -> Any:
    """A cell of a column of objects may hold any library's list, or number."""
    if isinstance(cell, np.number | np.bool_) and not isinstance(cell, np.timedelta64):
        return cell.item()
    if isinstance(cell, (str, dict, *BYTES)) or type(cell) in _COLLECTIONS or is_bit_container(cell):
        return cell
    if isinstance(cell, Iterator):
        raise BadTypeError(
            f"expected a list in each cell, found {describe(cell)}, which can be read only once"
        )
    return (
        as_items(cell, "a cell")
        if isinstance(cell, Collection) or is_series(cell) or is_count_vector(cell)
        else cell
    )


def frame_table(source: Any, origin: Origin) -> Table:
    """A series counts as a frame of one column."""
    frame = collected(source)
    named = [(getattr(frame, "name", None) or "", frame)] if is_series(frame) else frame_columns(frame)
    keys = _stored_index(frame)
    # A pandas index that is more than row numbers is a column like the others, as in a CSV file.
    index = getattr(frame, "index", None) if hasattr(frame, "iloc") else None
    if index is not None and not index.equals(frame.reset_index(drop=True).index):
        levels = index.to_frame(index=False, name=list(range(index.nlevels)) if index.nlevels > 1 else 0)
        if index_name(frame):
            keys = [len(named) + level for level, name in enumerate(index.names) if name is not None]
        named += [("" if name is None else name, levels[level]) for level, name in enumerate(index.names)]
    rows = range(len(named[0][1]) if named else 0)
    names, columns = [name for name, _ in named], [column for _, column in named]
    return _FrameTable(origin, names, columns, rows, index_columns=keys)


def _stored_index(frame: Any) -> list[int]:
    """The columns of an Arrow table that pandas had as a named index, unless that only numbered the rows."""
    with suppress(AttributeError, KeyError, TypeError, ValueError):
        names = [
            index if isinstance(index, str) else index["name"]
            for index in frame.schema.pandas_metadata["index_columns"]
            if isinstance(index, str) or (index["start"], index["step"]) != (0, 1)
        ]
        return [
            position
            for position, name in enumerate(frame.column_names)
            if name in names and not name.startswith("__index_level_")
        ]
    return []


def is_parquet(data: bytes) -> bool:
    return data.startswith(_PARQUET_MAGIC) and (data.endswith(_PARQUET_MAGIC) or b"\0" in data[:4096])


def parquet_table(source: Source) -> Table:
    try:
        import pyarrow.parquet
    except ImportError:
        raise source.origin.error("reading Parquet needs PyArrow: pip install 'orthoset[arrow]'") from None
    try:
        for size in unpacked_sizes(source.data):
            refuse_bomb(size, len(source.data), source.origin, "read it with PyArrow and index the table")
        frame = _whole(pyarrow.parquet.ParquetFile(io.BytesIO(source.data)))
    except Error:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, LookupError) as error:
        raise source.origin.error(f"the Parquet file is damaged or cut short ({error})") from None
    return frame_table(_with_range_index(frame), replace(source.origin, unit="row"))


def _whole(file: Any) -> Any:
    import pyarrow as pa

    try:
        return file.read()
    except pa.ArrowNotImplementedError:  # Lists of categories, to which each row group gives its own numbers.
        return pa.concat_tables(map(file.read_row_group, range(file.num_row_groups)))


def _with_range_index(frame: Any) -> Any:
    """pandas stores an evenly spaced index only as a remark, where any other is a column."""
    with suppress(KeyError, TypeError, ValueError):
        (index,) = frame.schema.pandas_metadata["index_columns"]
        values, name = range(index["start"], index["stop"], index["step"]), index["name"]
        if len(values) == len(frame) and (name is not None or values != range(len(frame))):
            return frame.append_column("" if name is None else str(name), [np.asarray(values)])
    return frame
