"""`orthoset join`."""

import sys
from collections.abc import Iterator
from typing import Any

import click

from .._errors import BadValueError
from .._index.base import Index
from .._joins.join import join
from .._joins.similar_pairs import similar_pairs
from .._kinds.metrics import measure_of
from .._kinds.sets.index import SetIndex
from .._kinds.sets.relabelling import ignores_case, labels_of, relabelled
from .._readers.options import Options
from .._readers.source import STANDARD_INPUT
from .inputs import FILE, Command, open_index, reading_options
from .kinds.items import spelling
from .kinds.options import parsed_by
from .kinds.registry import syntax_of
from .kinds.set_like import SetLikeSyntax
from .kinds.similarity import METRIC_HELP, typed_metric
from .output import format_option, shown_scores, write_answer, write_pairs


@click.command("join", cls=Command)
@click.argument("left", type=FILE)
@click.argument("right", type=FILE, required=False)
@click.option(
    "--on",
    required=True,
    type=click.Choice(["subset", "superset", "disjoint", "similar"]),
    help="What the left row is to the right one.",
)
@click.option(
    "--threshold", metavar="T", type=float, help="With --on similar: the score that a pair must reach."
)
@click.option("--metric", metavar="METRIC", type=parsed_by(typed_metric), help=METRIC_HELP)
@click.option("-c", "--count", is_flag=True, help="Print the number of pairs.")
@format_option
@reading_options
def command(
    left: str,
    right: str | None,
    on: Any,
    threshold: float | None,
    metric: Any,
    count: bool,
    format_: str | None,
    options: Options,
) -> int:
    """Print the ids of each pair of a LEFT and a RIGHT row.

    Each side is a data file, a saved index, or - for standard input. The options for reading apply to both.
    --on similar also prints scores, and without RIGHT it pairs the rows of LEFT with each other, once each.

    \b
    Examples:
      orthoset join recipes.csv pantries.csv --on subset
      orthoset join recipes.csv --on similar --threshold 0.6
    """
    _check(right, on, threshold, metric)
    if left == right == STANDARD_INPUT:
        raise click.UsageError("standard input can give only one side")
    left_index = _open_side(left, options)
    sides: tuple[Index, Index | None] = left_index, None
    if right is not None:
        sides = _spelled_alike(left_index, left_index if right == left else _open_side(right, options))
    progress = sys.stderr.isatty() and (count or not sys.stdout.isatty())
    chunks: Iterator[tuple[Any, ...]]
    if on == "similar":
        scored = similar_pairs(*sides, threshold, metric=metric, progress=progress)
        chunks = ((*ids, shown_scores(scores, metric, format_)) for *ids, scores in scored)
    else:
        chunks = join(*sides, on, progress=progress)
    if count:
        write_answer("count", pairs := sum(len(chunk[0]) for chunk in chunks), format_)
    else:
        pairs = write_pairs(
            ("left", "right", "score") if on == "similar" else ("left", "right"), chunks, format_
        )
    return 0 if pairs else 1


def _check(right: str | None, on: str, threshold: float | None, metric: Any) -> None:
    if on == "similar":
        if threshold is None:
            raise click.UsageError("--on similar needs --threshold")
        measure_of(metric, threshold)
    elif right is None:
        raise click.UsageError(f"--on {on} needs a RIGHT file, which may be the same as LEFT")
    elif threshold is not None or metric is not None:
        raise click.UsageError("--threshold and --metric go with --on similar")


def _open_side(path: str, options: Options) -> Index:
    syntax = syntax_of(open_index(path, options))
    if not isinstance(syntax, SetLikeSyntax):
        raise BadValueError(
            f"{path}: join takes sets or bit vectors, found {syntax.noun}; "
            "'orthoset find FILE --queries FILE --as CONDITION' runs a batch of queries on those"
        )
    return syntax.index


def _spelled_alike(left: Index, right: Index) -> tuple[Index, Index]:
    """39 in a file of numbers must meet '39' in one that also has words, and 'Egg' a caseless 'egg'."""
    if not (isinstance(left, SetIndex) and isinstance(right, SetIndex)):
        return left, right
    ignore_case = ignores_case(left) or ignores_case(right)

    def as_text(side: SetIndex) -> SetIndex:
        return relabelled(side, [spelling(label, ignore_case) for label in labels_of(side).by_column])

    return as_text(left), as_text(right)
