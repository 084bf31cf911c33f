"""`orthoset.read`."""

import re
import warnings
from collections.abc import Iterable
from typing import Any, get_args

from .._errors import Error
from .._public import public
from .options import DateOrder, Kind, Options, Selector, selectors

_FLAG_VALUES = "|".join((*get_args(Kind), *get_args(DateOrder), "1"))
_FLAG = re.compile(rf"(?<![\w'-])--([a-z][a-z-]*[a-z])(?: ({_FLAG_VALUES})\b)?")


@public
def read(
    path: Any,
    *,
    kind: Kind | None = None,
    column: Selector | Iterable[Selector] | None = None,
    id_column: Selector | Iterable[Selector] | None = None,
    item_column: Selector | None = None,
    item_sep: str | None = None,
    sep: str | None = None,
    header: bool | None = None,
    skip: int = 0,
    sheet: Selector | None = None,
    decimal: str | None = None,
    date_order: DateOrder | None = None,
    encoding: str | None = None,
    ignore_case: bool = False,
    pla_output: Selector | None = None,
    memory: int | str | None = None,
) -> Any:
    """The index for a file ('-' is standard input), or for a pandas, Polars or Arrow frame.

    The result is a SetIndex, BitIndex, DnfIndex, RangeIndex, RuleIndex or MoleculeIndex, as the content
    shows. Where that leaves a doubt, the error or warning names the option that settles it. Columns,
    sheets and outputs are given by name or by number from 1.

    Args:
        kind: What the rows are: 'baskets' (every cell an item), 'one-hot', 'bits', 'dnf', 'points',
            'molecules', or 'rules' for a RuleIndex.
        column: The column that holds each row's items, or the one-hot, numeric or test columns to use.
        id_column: The column of ids. Several columns give tuples. By default ids are row numbers.
        item_column: The column of items in a table with one item per row; needs `id_column`.
        item_sep: What separates the items inside a cell.
        sep: What separates the cells of a line; ' ' means any white space.
        header: Whether the first row names the columns.
        skip: Lines to leave out at the top.
        sheet: The sheet of a workbook.
        decimal: The decimal mark, '.' or ','.
        date_order: The order of day, month and year in dates such as 03/04/25: 'dmy', 'mdy' or 'ymd'.
        encoding: The encoding of a text file.
        ignore_case: Whether items that differ only in letter case are the same.
        pla_output: The output of a PLA file.
        memory: The most that the index may take, in bytes or as text such as '2GiB'.

    >>> from pathlib import Path
    >>> _ = Path("recipes.csv").write_text("egg,flour\\nrice\\negg,milk,sugar\\n")
    >>> read("recipes.csv").find(superset_of={"egg"}).tolist()
    [0, 2]
    """
    from .indexing import build_index, open_input

    try:
        options = Options(
            kind=kind,
            column=selectors(column),
            id_column=selectors(id_column),
            item_column=item_column,
            item_sep=item_sep,
            sep=sep,
            header=header,
            skip=skip,
            sheet=sheet,
            decimal=decimal,
            date_order=date_order,
            encoding=encoding,
            ignore_case=ignore_case,
            pla_output=pla_output,
        )
        contents, origin = open_input(path, options)
    except Error as error:
        error.args = (_with_keywords(str(error)),)
        raise
    for note in origin.notes:
        warnings.warn(_with_keywords(note), stacklevel=2)
    return build_index(contents, origin, ignore_case, memory)


def _with_keywords(message: str) -> str:
    """Messages name options as the command line spells them."""

    def as_keyword(flag: re.Match[str]) -> str:
        name, value = flag[1].replace("-", "_"), flag[2]
        if name in ("header", "no_header"):
            return f"header={name == 'header'}"
        if name not in Options.__annotations__:
            return flag[0]
        return f"{name}=" if value is None else f"{name}={int(value) if value.isdigit() else value!r}"

    return _FLAG.sub(as_keyword, message).replace("=:", ":")
