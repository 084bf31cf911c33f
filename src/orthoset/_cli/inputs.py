"""The options that say how to read a file, which the commands share."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any, get_args

import click

from .._index.base import Index
from .._readers.indexing import build_index, open_input
from .._readers.options import DateOrder, Kind, Options
from .._readers.origin import Findings
from .terminal import note, progress

FILE = click.Path(allow_dash=True, readable=False)  # For completion. Opening reports what is wrong.
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "\\n": "\n"}


class _ReadingOption(click.Option):
    pass


class Command(click.Command):
    """Lists the reading options apart from the command's own."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        for title, is_reading in ("Options", False), ("Reading a file", True):
            params = [option for option in options if isinstance(option, _ReadingOption) == is_reading]
            with formatter.section(title):
                formatter.write_dl([record for param in params if (record := param.get_help_record(ctx))])


def _separator(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    return value and _SEPARATOR_NAMES.get(value, value)


_option = functools.partial(click.option, cls=_ReadingOption)
_OPTIONS = [
    _option("--kind", type=click.Choice(get_args(Kind)), help="What the rows are, if that is not detected."),
    _option(
        "--column",
        metavar="COLUMN",
        multiple=True,
        help="The column of item lists, by name or number from 1. "
        "Repeat it to pick one-hot or numeric columns.",
    ),
    _option("--id-column", metavar="COLUMN", multiple=True, help="The column of ids. May be repeated."),
    _option("--item-column", metavar="COLUMN", help="The column of items, in a table with an item per row."),
    _option(
        "--item-sep", metavar="TEXT", callback=_separator, help="What separates the items inside a cell."
    ),
    _option(
        "--sep", metavar="CHAR", callback=_separator, help="What separates the cells; also 'tab' or 'space'."
    ),
    _option("--header/--no-header", default=None, help="Whether the first row names the columns."),
    _option("--skip", metavar="N", type=click.IntRange(0), default=0, help="Leave out the first N lines."),
    _option("--sheet", metavar="SHEET", help="The sheet of a workbook, by name or number."),
    _option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    _option(
        "--date-order",
        type=click.Choice(get_args(DateOrder)),
        help="The order of day, month and year in dates such as 03/04/25.",
    ),
    _option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1250."),
    _option("--pla-output", metavar="OUTPUT", help="The output of a PLA file, by name or number."),
    _option("-i", "--ignore-case", is_flag=True, help="Items that differ only in letter case are the same."),
]


def reading_options(command: Callable[..., int]) -> Callable[..., int]:
    """Hands them to the command as one argument, `options`."""

    @functools.wraps(command)
    def with_options(**arguments: Any) -> int:
        options = Options(**{field.name: arguments.pop(field.name) for field in fields(Options)})
        return command(options=options, **arguments)

    return functools.reduce(lambda decorated, option: option(decorated), reversed(_OPTIONS), with_options)


def open_index(path: str, options: Options, memory: str | None = None) -> Index:
    return open_with_findings(path, options, memory)[0]


def open_with_findings(path: str, options: Options, memory: str | None = None) -> tuple[Index, Findings]:
    with progress(f"Reading {path}"):
        contents, origin = open_input(path, options)
    note(*origin.notes)
    with progress(f"Indexing {path}"):
        return build_index(contents, origin, options.ignore_case, memory), origin.findings
