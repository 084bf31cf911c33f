import shlex
from itertools import combinations

import pytest
from paper_cases import orthogonal_rows

from orthoset._cli.paper import experiments, plot


@pytest.fixture
def run(cli):
    return lambda *arguments: cli(shlex.join(["paper", *map(str, arguments)]))


@pytest.mark.parametrize("kind", experiments.INPUTS)
def test_tradeoff_measures_within_the_bounds(kind):
    X, Q = experiments.workload(kind, 500, 9, 20, seed=0)
    assert not any(orthogonal_rows(X, q) for q in Q)
    points = list(experiments.measure(kind, 500, 9, 20, 0, "1GiB"))
    assert {point.structure for point in points} == {"AverageOV", "WorstCaseOV", "BitIndex"}
    for point in points:
        if point.bound:
            assert point.measured[0] <= point.bound[0]
            assert point.measured[1] <= point.bound[1]


def test_tradeoff_reaches_the_large_i_that_a_high_dimension_needs(capsys):
    points = {
        point.setting: point.measured
        for point in experiments.measure("shared zeros", 2000, 48, 10, 0, "16MiB")
    }
    assert [setting for setting in points if "memory" not in setting] == ["t=1", "t=2", "i=24", "i=48"]
    assert points["i=24"][0] < points["t=2"][0]
    assert points["i=24"][1] < points["t=2"][1]
    assert "left out AverageOV t = 3 to 24" in capsys.readouterr().err


def test_labels_cover_no_line_and_no_other_label():
    points = {"uniform": list(experiments.measure("uniform", 300, 20, 5, 0, "1MiB"))}
    (axes,) = plot.tradeoff_figure(points, 300, 20, 5).axes
    boxes = [label.get_window_extent() for label in axes.texts]
    lines = [line.get_transform().transform_path(line.get_path()) for line in axes.lines]
    assert len(boxes) >= 12
    assert not any(line.intersects_bbox(box, filled=False) for line in lines for box in boxes)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_tradeoff_draws_and_does_not_overwrite(run, tmp_path):
    file = tmp_path / "plot.svg"
    assert run("tradeoff", "-n", 100, "-d", 3, "--queries", 5, "--plot", file).status == 0
    assert "WorstCaseOV, bound" in file.read_text()
    assert "memory budget" in file.read_text()
    for path, message in [
        (file, "--force"),
        (tmp_path / "plot.txt", ".png"),
        (tmp_path / "a/b.png", "folder"),
    ]:
        assert message in run("tradeoff", "--plot", path).err
        assert message in run("scaling", "--plot", path).err


def test_steps_grow_about_as_the_bounds_do():
    average, worst = experiments.measure_growth(2048, 12, 0.25, [2], 20, 0, "1GiB")
    assert list(worst.points) == [64, 128, 256, 512, 1024, 2048]
    assert [point.setting for point in average.points.values()] == ["t=5"] * 4 + ["t=6"] * 2
    assert (average.exponent, worst.exponent) == (0.75, 0.5)
    assert 0.3 < average.slope < 0.85
    assert 0.3 < worst.slope < 0.6


def test_scaling_draws(run, tmp_path):
    file = tmp_path / "plot.svg"
    done = run("scaling", "-n", 128, "-d", 6, "-i", 1, "--plot", file)
    assert done.out.splitlines()[-1].split()[:2] == ["WorstCaseOV", "i=1"]
    assert "slope 0.75" in file.read_text()
