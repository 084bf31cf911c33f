import math
import pickle
import re
from itertools import combinations

import numpy as np
import pytest
from paper_cases import KINDS, all_vectors, orthogonal_rows, vectors

import orthoset
from orthoset.paper import AverageOV, WorstCaseOV, average_bounds, choose_t, worst_case_bounds

SHAPES = [(0, 3), (1, 4), (2, 1), (3, 5), (64, 6), (37, 7)]


def every_answer(X):
    return [(q, orthogonal_rows(X, q)) for q in all_vectors(X.shape[1])]


def check_answers(structure, answers, bounds):
    for q, expected in answers:
        explanation = structure.explain(orthogonal_to=q)
        assert structure.find(orthogonal_to=q).tolist() == expected
        assert (explanation.exists, explanation.matches) == (bool(expected), len(expected))
        assert explanation.steps <= bounds.query_steps
    assert structure.space_bits <= bounds.space_bits


@pytest.mark.parametrize("kind", KINDS)
def test_average_on_every_query(kind):
    for n, d in SHAPES:
        answers = every_answer(X := vectors(kind, n, d))
        for t in range(1, d + 1):
            check_answers(AverageOV(X, t), answers, average_bounds(max(n, 1), d, t, p=1))


@pytest.mark.parametrize("kind", KINDS)
def test_worst_case_on_every_query_and_within_bounds(kind):
    for n, d in SHAPES:
        answers = every_answer(X := vectors(kind, n, d))
        for i in range(1, d + 1):
            check_answers(WorstCaseOV(X, i), answers, worst_case_bounds(max(n, 1), d, i))


@pytest.mark.parametrize("kind", ["uniform", "sparse", "nested zeros"])
@pytest.mark.parametrize("i", [2, 3, 5])
def test_worst_case_within_bounds_on_many_rows(kind, i):
    X = vectors(kind, 1500, 13)
    X[~X.any(axis=1), -1] = True  # Else every query has a match, and most stop early.
    structure, bounds = WorstCaseOV(X, i), worst_case_bounds(1500, 13, i)
    assert structure.space_bits <= bounds.space_bits
    for q in [*vectors("uniform", 20, 13, seed=1), *vectors("dense", 20, 13, seed=2)]:
        assert structure.explain(orthogonal_to=q).steps <= bounds.query_steps
        assert structure.find(orthogonal_to=q).tolist() == orthogonal_rows(X, q)


@pytest.mark.parametrize("p", [0.3, 0.5, 0.6])
def test_average_within_bounds_on_random_input(p):
    n, d = 2048, 14
    X = np.random.default_rng(0).random((n, d)) >= p
    t = choose_t(n, d, epsilon=0.2, p=p).value
    structure, bounds = AverageOV(X, t), average_bounds(n, d, t, p=p)
    assert structure.space_bits <= bounds.space_bits
    assert (
        max(structure.explain(orthogonal_to=q).steps for q in vectors("dense", 50, d)) <= bounds.query_steps
    )
    assert bounds.query_steps <= (n**0.8 + 1) * d


def printed_ov_pre(X, d, i):
    """OVPre word for word, on tuples: the length of σ, and OVOnl as a function to (answer, steps)."""

    def orthogonal(x, q):
        return not any(a and b for a, b in zip(x, q, strict=True))

    def zero_on(C):
        return [x for x in X if not any(x[c] for c in C)]

    def without(x, C):
        return tuple(x[c] for c in range(d) if c not in C)

    n, everything = len(X), list(X)
    if i == 1:
        return 2**d, lambda q: (any(orthogonal(x, q) for x in everything), d + 1)
    m, t = next(m for m in range(n + 1) if m**i >= n ** (i - 1)), math.ceil(d / i)
    X, parts = list(X), []
    for S in combinations(range(d), t):
        while len(zero_on(S)) >= m:
            part = zero_on(S)[:m]
            for x in part:
                X.remove(x)
            parts.append((S, *printed_ov_pre([without(x, S) for x in part], d - t, i - 1)))
    Y = {C: zero_on(C) for C in combinations(range(d), t)}

    def ov_onl(q):
        if sum(q) < t:
            return any(orthogonal(x, q) for x in everything), d + 1
        steps = d
        for x in Y[tuple(c for c in range(d) if q[c])[:t]]:
            steps += d
            if orthogonal(x, q):
                return True, steps
        for C, _, recurse in parts:
            answer, more = recurse(without(q, C))
            steps += more
            if answer:
                return True, steps
        return False, steps

    bitmap = sum(math.comb(d, weight) for weight in range(t))
    return bitmap + d * sum(map(len, Y.values())) + sum(d + bits for _, bits, _ in parts), ov_onl


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("i", [1, 2, 3, 4])
def test_worst_case_counts_what_the_pseudocode_stores_and_does(kind, i):
    X = vectors(kind, 64, 7)
    bits, ov_onl = printed_ov_pre([tuple(x) for x in X.tolist()], 7, i)
    structure = WorstCaseOV(X, i)
    assert structure.space_bits == bits
    for q in all_vectors(7).tolist():
        explanation = structure.explain(orthogonal_to=q)
        assert (explanation.exists, explanation.steps) == ov_onl(q)


def test_average_counts_on_a_worked_example():
    structure = AverageOV([[0, 0, 1], [0, 0, 0], [1, 0, 1]], 2)
    # Four queries have under two ones. The lists for {0,1}, {0,2} and {1,2} hold 2, 1 and 1 vectors.
    assert structure.space_bits == 4 + 4 * 3
    assert structure.reporting_bits == 3 * 3 + (3 + 4) * 2
    for q, work in {(0, 1, 0): (4, 0, 1), (1, 1, 0): (6, 1, 0), (1, 1, 1): (9, 2, 0)}.items():
        explanation = structure.explain(orthogonal_to=q)
        assert (explanation.steps, explanation.rows_checked, explanation.lookups) == work


def test_a_single_vector_is_stored_as_it_is():
    structure = WorstCaseOV([[1, 0] * 50], 1)
    assert (structure.space_bits, structure.explain(orthogonal_to=[0, 1] * 50).steps) == (100, 200)


def test_the_deepest_recursion_fits_the_stack():
    X = np.zeros((2, 302), bool)
    X[:, -1] = True
    structure = WorstCaseOV(X[:, 1:], 301)
    assert structure.explain(orthogonal_to=np.ones(301, bool)).steps > sum(range(302))
    assert structure.find(orthogonal_to=~X[0, 1:]).tolist() == [0, 1]
    with pytest.raises(MemoryError, match="over 300 deep"):
        WorstCaseOV(X, 302)


@pytest.mark.parametrize("build", [AverageOV, WorstCaseOV])
def test_verbs(build):
    X, Q = vectors("uniform", 300, 9), vectors("uniform", 30, 9, seed=1)
    given = X.copy()
    structure = pickle.loads(pickle.dumps(build(given, 3)))
    given[:] = False
    assert len(structure) == 300
    assert structure.exists_many(orthogonal_to=Q).tolist() == [bool(orthogonal_rows(X, q)) for q in Q]
    for q in Q:
        assert structure.exists(orthogonal_to=q) is bool(orthogonal_rows(X, q))
        assert structure.count(orthogonal_to=q) == len(orthogonal_rows(X, q))
        assert structure.find(orthogonal_to=q, limit=2).tolist() == orthogonal_rows(X, q)[:2]


@pytest.mark.parametrize("build", [AverageOV, WorstCaseOV])
@pytest.mark.parametrize("kind", KINDS)
def test_the_estimate_is_never_below_the_size(build, kind):
    for n, d in [(1, 4), (5, 3), (700, 10)]:
        X = vectors(kind, n, d)
        for value in range(1, min(d, 6) + 1):
            with pytest.raises(MemoryError):
                build(X, value, memory=build(X, value).nbytes - 1)


def test_the_estimate_for_the_average_case_is_exact():
    X = vectors("skewed", 500, 12)
    nbytes = AverageOV(X, 3).nbytes
    assert AverageOV(X, 3, memory=nbytes).nbytes == nbytes


@pytest.mark.parametrize(("build", "value"), [(AverageOV, 20), (WorstCaseOV, 2)])
def test_a_refusal_names_parameters_that_fit(build, value):
    X = vectors("uniform", 200, 40)
    with pytest.raises(orthoset.Error, match=r"takes up to \d.*iB, but memory is 2.0 GiB"):
        build(X, value)
    with pytest.raises(MemoryError) as refusal:
        build(X, value, memory="1MiB")
    low, high = map(int, re.search(r"= (\d+) to (\d+).* would fit", str(refusal.value)).groups())
    assert all(build(X, fits, memory="1MiB").nbytes <= 2**20 for fits in (low, high))
    with pytest.raises(MemoryError):
        build(X, high + 1 if build is AverageOV else low - 1, memory="1MiB")


def test_a_refusal_when_nothing_fits():
    with pytest.raises(MemoryError, match=r"2\^2001 bytes.*no i would fit"):
        WorstCaseOV(vectors("uniform", 10, 2000), 1, memory="1KiB")


@pytest.mark.parametrize("build", [AverageOV, WorstCaseOV])
def test_bad_input(build):
    X = [[0, 1, 0], [1, 1, 0]]
    for value in (0, 4):
        with pytest.raises(ValueError, match=f"from 1 to 3, found {value}"):
            build(X, value)
    with pytest.raises(TypeError, match="expected an integer"):
        build(X, 1.5)
    for bad in ([[0, 2]], [0, 1], [[0, 1], [1]], [[]], [["a"]]):
        with pytest.raises(orthoset.Error):
            build(bad, 1)
    for bad in ([0, 1], [0, 1, 2], X):
        with pytest.raises(orthoset.Error, match="orthogonal_to"):
            build(X, 2).exists(orthogonal_to=bad)


def test_space_can_rise_with_i_before_it_falls():
    X = vectors("uniform", 1000, 12)
    space = [WorstCaseOV(X, i).space_bits for i in (1, 2, 3, 6, 12)]
    assert space[0] < space[1] < space[2] > space[3] > space[4]


def test_too_much_work_is_refused_though_it_would_fit():
    with pytest.raises(
        MemoryError, match=r"223,\d+,\d+ visits.*max_work is 30,000,000; t = 1 to 6 would fit"
    ):
        AverageOV(np.ones((2, 44)), 8)
    with pytest.raises(MemoryError, match="max_work is 30,000,000; i = 8 to 44 would fit"):
        WorstCaseOV(np.ones((2, 44)), 6)


@pytest.mark.parametrize(
    ("build", "X", "work"),
    [
        (AverageOV, vectors("uniform", 4096, 6), 42),  # C(6, ≤3)
        (AverageOV, vectors("uniform", 4097, 6), 2 * 42),
        (WorstCaseOV, vectors("zeros", 27, 6), 22 + 3 * 11),  # C(6, ≤2), and C(4, ≤2) for each of three parts
    ],
)
def test_the_limit_on_work_is_as_stated(build, X, work):
    assert len(build(X, 3, max_work=work)) == len(X)
    with pytest.raises(MemoryError, match=f"up to {work} visits"):
        build(X, 3, max_work=work - 1)
