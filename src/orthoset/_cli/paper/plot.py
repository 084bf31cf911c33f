"""The plots of `orthoset paper tradeoff` and `orthoset paper scaling`."""

import importlib.util
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._errors import BadValueError, MissingExtraError
from ..._paths import local_path
from ..._sizes import format_size
from ...paper import scan_bounds, table_bounds
from .experiments import Growth, Point

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FORMATS = (".png", ".svg", ".pdf")
# Colour, marker and its size. On uniform input the paper's two structures coincide, so one is drawn larger.
_STYLES = {
    "AverageOV": ("#0072B2", "o", 10),
    "WorstCaseOV": ("#D55E00", "s", 5),
    "BitIndex": ("#009E73", "D", 5),
}
_TRIVIAL: dict[str, Any] = {"color": "0.4", "linewidth": 0.8}
_TABLE_IN_VIEW = 1000  # A table further to the right than this would squeeze the curves.


def drawable(given: Path, force: bool) -> Path:
    """Where to draw. It fails before the measurements, not after."""
    path = Path(local_path(given))
    if path.suffix.lower() not in _FORMATS:
        raise BadValueError(f"--plot: expected a name that ends in {', '.join(_FORMATS)}; found {path}")
    if not path.parent.is_dir():
        raise BadValueError(f"--plot: there is no folder {path.parent}")
    if path.exists() and not force:
        raise BadValueError(f"--plot: {path} exists; give --force to overwrite it")
    if importlib.util.find_spec("matplotlib") is None:
        raise MissingExtraError("--plot needs Matplotlib: pip install 'orthoset[plot]'")
    return path


def tradeoff_figure(points: dict[str, list[Point]], n: int, d: int, queries: int) -> "Figure":
    """A panel for each kind of input."""
    from .labels import Label, place

    figure, panels = _figure(len(points), queries, sharex=True)
    table = table_bounds(n, d).space_bits
    largest = max(point.measured[0] for own in points.values() for point in own)
    labels: list[list[Label]] = []
    for axes, (kind, own) in zip(panels, points.items(), strict=True):
        axes.set(title=kind, xlabel="space (bits)")
        labels.append([])
        for structure, (colour, _, _) in _STYLES.items():
            series = [point for point in own if point.structure == structure]
            measured = {point.setting: point.measured for point in series}
            bounds = {
                point.setting: point.bound[:2] for point in series if point.bound and point.bound.proved
            }
            for places, is_bound in (measured, False), (bounds, True):
                _curve(axes, structure, places, is_bound)
                # Where settings coincide, name the first.
                for at, setting in {at: setting for setting, at in reversed(places.items())}.items():
                    text = setting.removeprefix("memory=").replace(".0 ", " ")
                    labels[-1].append(Label(text, (float(at[0]), float(at[1])), colour))
        axes.axhline(scan_bounds(n, d).query_steps, label="steps of a scan", **_TRIVIAL)
        if table <= _TABLE_IN_VIEW * largest:
            axes.axvline(float(table), linestyle=":", label="space of a table", **_TRIVIAL)
    figure.suptitle(
        f"Space against query work on {n:,} vectors of dimension {d}, "
        f"where a table of all answers takes {format_size(table / 8)}"
    )
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for axes, own_labels in zip(panels, labels, strict=True):
        place(axes, own_labels)
    return figure


def scaling_figure(growths: list[Growth], d: int, queries: int) -> "Figure":
    """A panel for each structure and target."""
    figure, panels = _figure(len(growths), queries, sharex=False)
    for axes, growth in zip(panels, growths, strict=True):
        axes.set(title=f"{growth.structure}, {growth.target}, on {growth.kind}", xlabel="vectors (n)")
        sizes = np.array(list(growth.points), float)
        colour, marker, _ = _STYLES[growth.structure]
        # The theorem's own curve. That of `average_bounds` steps down each time that t is rounded up further.
        factor = 1 if growth.structure == "AverageOV" else 2 / (1 - growth.exponent)
        formula = "$n^{1-ε}d$" if growth.structure == "AverageOV" else "$2idn^{1-1/i}$"
        steps = [point.measured[1] for point in growth.points.values()]
        axes.plot(sizes, sizes * d, label="a scan, slope 1", **_TRIVIAL)
        bound = factor * d * sizes**growth.exponent
        axes.plot(sizes, bound, "--", color=colour, label=f"bound {formula}, slope {growth.exponent:.2f}")
        axes.plot(
            sizes, steps, marker=marker, color=colour, label=f"measured, fitted slope {growth.slope:.2f}"
        )
        axes.legend(loc="lower right", frameon=False)
    figure.suptitle(f"Query work against the number of vectors, in dimension {d}")
    return figure


def _figure(panels: int, queries: int, *, sharex: bool) -> tuple["Figure", list["Axes"]]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(13, 6.5), dpi=100, layout="constrained")
    row = list(figure.subplots(1, panels, sharex=sharex, sharey=True, squeeze=False)[0])
    for axes in row:
        axes.set(xscale="log", yscale="log")
        axes.margins(0.1)
        axes.grid(color="0.93")
    row[0].set_ylabel(f"query work (steps, the most over {queries:,} queries with no match)")
    return figure, row


def _curve(axes: "Axes", structure: str, places: dict[str, tuple[int, int]], is_bound: bool) -> None:
    if not places:
        return
    colour, marker, size = _STYLES[structure]
    style: dict[str, Any] = {"color": colour, "marker": marker, "markersize": size}
    if is_bound:
        style |= {"linestyle": "--", "markerfacecolor": "white", "markersize": 6, "alpha": 0.7}
    what = (
        "bound" if is_bound else "labelled with its memory budget" if structure == "BitIndex" else "measured"
    )
    # i = 1 is the trivial table, far from the curve of the others.
    curve = np.array([at for setting, at in places.items() if setting != "i=1"], float).reshape(-1, 2)
    axes.plot(*curve.T, label=f"{structure}, {what}", **style)
    if "i=1" in places:
        axes.plot(*map(float, places["i=1"]), **style)
