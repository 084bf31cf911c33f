"""Bit vectors in the forms that users have them, checked and copied."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._engine.arrays import ceil_div, chunks, pack
from .._engine.rows import PackedRows, Rows, SparseRows, join_rows
from .._errors import BadTypeError, BadValueError
from .._quoting import quoted
from .bit_containers import bit_values, rdkit_rows
from .bit_text import byte_rows, text_rows
from .frames import unwrapped
from .libraries import is_bit_container, is_sparse
from .matrices import as_array, cells_or_matrix, typed
from .missing import unboxed
from .packed import BYTES, Packed, check_size


def bit_rows(source: Any, name: str, width: int | None = None) -> Rows:
    """Many vectors: a matrix, a frame, `Packed`, or any collection or column of single vectors."""
    if type(source) is np.ndarray and source.ndim == 2:
        rows: Rows = _dense_rows(source, name)
    elif isinstance(source, PackedRows | SparseRows):
        rows = source
    elif isinstance(source, Packed):
        rows = source._rows(name)
    elif is_sparse(source):
        rows = _sparse_rows(source, name)
    elif is_bit_container(source):
        raise BadTypeError(
            f"{name}: expected many vectors, found one {type(source).__name__}; put it in a list"
        )
    elif isinstance(opened := cells_or_matrix(unwrapped(source), name), list) and opened:
        rows = _listed_rows(opened, name, width)
    else:
        rows = _matrix_rows(opened, name, width)
    if width is not None and rows.width != width:
        raise BadValueError(f"{name}: expected vectors of {width} bits, found {rows.width}")
    return rows


def bit_vector(source: Any, name: str, width: int | None = None) -> Rows:
    """One vector, as rows of one."""
    if type(source) is not np.ndarray or not source.ndim:
        source = _one_vector(source, name)
    if isinstance(source, np.ndarray):
        if source.ndim != 1:
            raise BadValueError(
                f"{name}: expected one vector, found shape {source.shape}; the _many verbs take batches"
            )
        source = source[np.newaxis]
    rows = bit_rows(source, name, width)
    if len(rows) != 1:
        raise BadValueError(f"{name}: expected one vector, found {len(rows)}; the _many verbs take batches")
    return rows


def _one_vector(source: Any, name: str) -> Any:
    """An array of its bits, or else the vector in a form that `bit_rows` takes."""
    source = typed(unboxed(source))
    if isinstance(source, (str, *BYTES)) or is_bit_container(source):
        return [source]
    return (
        source
        if isinstance(source, Packed) or is_sparse(source)
        else as_array(bit_values(source, name), name)
    )


def _listed_rows(vectors: list[Any], name: str, width: int | None) -> Rows:
    kinds = set(map(type, vectors))
    if kinds <= {list, tuple, np.ndarray} or all(issubclass(kind, int | float | np.number) for kind in kinds):
        return _matrix_rows(vectors, name, width)
    if all(issubclass(kind, str) for kind in kinds):
        return text_rows(vectors, name, width)
    if all(issubclass(kind, BYTES) for kind in kinds):
        return byte_rows(vectors, name, width)
    if all(hasattr(kind, "GetOnBits") for kind in kinds):
        return rdkit_rows(vectors, name)
    parts = []
    for row, vector in enumerate(vectors):
        where = f"{name}, row {row}"
        is_sequence = is_bit_container(vector) and not hasattr(vector, "GetOnBits")
        parts.append(bit_vector(bit_values(vector, where) if is_sequence else vector, where, width))
        width = parts[0].width
    return join_rows(parts)


def _matrix_rows(source: Any, name: str, width: int | None) -> PackedRows:
    array = as_array(source, name)
    if array.shape == (0,) and width is not None:
        array = array.reshape(0, width)
    if array.ndim != 2:
        hint = "; for no rows, pass numpy.zeros((0, d))" if array.shape == (0,) else ""
        if array.ndim == 1 and array.dtype.kind in "iu" and (array >> 1).any():
            hint = "; Packed takes bytes and 64-bit words"
        raise BadValueError(
            f"{name}: expected a 2-D array with a vector in each row, found shape {array.shape}{hint}"
        )
    return _dense_rows(array, name)


def _dense_rows(array: NDArray[Any], name: str) -> PackedRows:
    count, width = array.shape
    check_size(count, width)
    if array.dtype.kind not in "biufO":
        raise BadTypeError(f"{name}: expected zeros and ones, found an array of {array.dtype}")
    bits = np.empty((count, ceil_div(width, 8)), np.uint8)
    for part in chunks(count, width):
        cells = array[part]
        if cells.dtype == object:
            cells = np.frompyfunc(unboxed, 1, 1)(cells)
        if cells.dtype != np.bool_ and not (cells.dtype == np.uint8 and cells.max(initial=0) <= 1):
            if (wrong := _not_bits(cells)).any():
                row, column = np.argwhere(wrong)[0]
                raise _not_a_bit(name, cells.item(row, column), part.start + row, column)
            cells = cells == 1
        # Whole bytes pack as one run, which is far faster than row by row.
        bits[part] = pack(cells) if width % 8 else pack(cells.reshape(-1)).reshape(len(cells), width // 8)
    return PackedRows(bits, width)


def _not_bits(cells: NDArray[Any]) -> NDArray[np.bool_]:
    if cells.dtype == object:
        numbers = (int, float, np.number, np.bool_)
        wrong = [not (isinstance(cell, numbers) and cell in (0, 1)) for cell in cells.flat]
        return np.array(wrong, np.bool_).reshape(cells.shape)
    return np.asarray((cells != 0) & (cells != 1))


def _sparse_rows(matrix: Any, name: str) -> SparseRows:
    if matrix.ndim > 2:
        raise BadValueError(f"{name}: expected a 2-D matrix, found shape {matrix.shape}")
    matrix = matrix.reshape(1, -1) if matrix.ndim == 1 else matrix
    check_size(*matrix.shape)
    matrix = matrix.tocsr(copy=True)
    try:
        matrix.check_format()  # The kernel trusts the column numbers.
    except ValueError as error:
        raise BadValueError(f"{name}: expected a well-formed sparse matrix, found that {error}") from None
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if len(wrong := np.flatnonzero(matrix.data != 1)):
        row = np.searchsorted(matrix.indptr, wrong[0], side="right") - 1
        raise _not_a_bit(name, matrix.data.item(wrong[0]), row, matrix.indices[wrong[0]])
    return SparseRows.tidied(matrix.indptr, matrix.indices.astype(np.uint32), int(matrix.shape[1]))


def _not_a_bit(name: str, value: object, row: object, column: object) -> BadValueError:
    hint = "; Packed takes bytes and 64-bit words" if isinstance(value, int) and not -2 < value < 3 else ""
    return BadValueError(
        f"{name}: expected zeros and ones, found {quoted(value)} in row {row}, column {column}{hint}"
    )
