"""`orthoset paper tradeoff` and `orthoset paper scaling`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from .printing import number, option, print_table

if TYPE_CHECKING:
    from .experiments import Point

_FIGURES = ["space (bits)", "query (steps)", "space bound", "query bound"]

_plot = option(
    "--plot", metavar="FILE", type=click.Path(path_type=Path), help="Draw it, as .png, .svg or .pdf."
)
_queries = option(
    "--queries", metavar="N", type=click.IntRange(1), default=50, help="How many queries to try."
)
_seed = option(
    "--seed", metavar="N", type=click.IntRange(0), default=0, help="The seed of vectors and queries."
)
_force = option("-f", "--force", is_flag=True, help="Overwrite FILE if it exists.")


@click.command()
@_plot
@option("-n", "--n", metavar="N", type=click.IntRange(2, 2**20), default=2**11, help="How many vectors.")
@option("-d", "--d", metavar="D", type=click.IntRange(2, 64), default=64, help="Their dimension.")
@_queries
@_seed
@option("--memory", metavar="SIZE", default="512MiB", help="Leave out structures larger than this.")
@_force
def tradeoff(plot: Path | None, n: int, d: int, queries: int, seed: int, memory: str, force: bool) -> None:
    """Measure space against query work.

    The paper's two structures and the engine are built on random vectors: AverageOV for each t, WorstCaseOV
    for each i = d/t rounded up, and BitIndex for a few memory budgets.

    \b
    Example:
      orthoset paper tradeoff -n 2000 -d 48 --plot tradeoff.png
    """
    from .experiments import INPUTS, measure
    from .plot import drawable, tradeoff_figure

    if plot is not None:
        plot = drawable(plot, force)
    points = {kind: list(measure(kind, n, d, queries, seed, memory)) for kind in INPUTS}
    print_table(
        ["structure", "input", *_FIGURES], [_row(point, kind) for kind in INPUTS for point in points[kind]]
    )
    if plot is not None:
        tradeoff_figure(points, n, d, queries).savefig(plot)


@click.command()
@_plot
@option("-n", "--n", metavar="N", type=click.IntRange(128, 2**20), default=2**14, help="The most vectors.")
@option("-d", "--d", metavar="D", type=click.IntRange(3, 64), default=18, help="Their dimension.")
@option(
    "--epsilon",
    metavar="E",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=0.25,
    help="AverageOV aims at n^(1-E)*d steps.",
)
@option("-i", "--i", metavar="I", multiple=True, default=[2, 3], help="For WorstCaseOV; may be repeated.")
@_queries
@_seed
@option("--memory", metavar="SIZE", default="512MiB", help="The most that a structure may take.")
@_force
def scaling(
    plot: Path | None,
    n: int,
    d: int,
    epsilon: float,
    i: tuple[int, ...],
    queries: int,
    seed: int,
    memory: str,
    force: bool,
) -> None:
    """Measure query work against n.

    The number of random vectors doubles, from 64 or so up to N. The fitted slope is set beside the bound's.

    \b
    Example:
      orthoset paper scaling -n 4096 -d 16 --plot scaling.png
    """
    from .experiments import measure_growth
    from .plot import drawable, scaling_figure

    if plot is not None:
        plot = drawable(plot, force)
    growths = list(measure_growth(n, d, epsilon, sorted(set(i)), queries, seed, memory))
    print_table(
        ["structure", "input", "n", *_FIGURES],
        [
            _row(point, growth.kind, number(size))
            for growth in growths
            for size, point in growth.points.items()
        ],
    )
    print()
    print_table(
        ["structure", "fitted slope", "bound's slope"],
        [
            [f"{growth.structure} {growth.target}", f"{growth.slope:.2f}", f"{growth.exponent:.2f}"]
            for growth in growths
        ],
    )
    if plot is not None:
        scaling_figure(growths, d, queries).savefig(plot)


def _row(point: "Point", *where: str) -> list[str]:
    bound = point.bound
    limits = [number(figure, bound.proved) for figure in bound[:2]] if bound else ["-", "-"]
    return [f"{point.structure} {point.setting}", *where, *map(number, point.measured), *limits]
