"""`orthoset paper sat` and `orthoset paper hampath`."""

import click

from ..inputs import FILE
from ..terminal import harmless, note
from .printing import option

_encoding_option = option("--encoding", metavar="NAME", help="The file's encoding, such as cp1250.")


@click.command()
@click.argument("file", type=FILE)
@option("--beta", default=0.5, help="The share of the variables left to the OV instance.")
@option("--delta", default=0.5, help="The instance has about N^delta dimensions.")
@_encoding_option
def sat(file: str, beta: float, delta: float, encoding: str | None) -> int:
    """Solve a formula by reduction to OV.

    FILE is DIMACS CNF with up to 28 variables, or - for standard input. The exit status is 1 if the formula
    is unsatisfiable. Standard error describes the OV instance.

    \b
    Example:
      orthoset paper sat formula.cnf
    """
    from ..._readers.text import read_text
    from ...paper._sat import SatReduction
    from .dimacs import read_cnf

    text = read_text(file, encoding)
    formula = read_cnf(text)
    note(*text.origin.notes)
    reduction = SatReduction(formula.clauses, formula.variables, beta, delta)
    if instance := reduction.instance:
        size = f"{len(instance.vectors):,} vectors, dimension {instance.dimension:,}"
        note(f"OV instance: {size}, sparsity {instance.sparsity:,}")
    model = reduction.solve()
    note(f"OV queries: {reduction.asked:,} asked, of up to {reduction.branches:,}")
    if model is None:
        print("s UNSATISFIABLE")
        return 1
    print("s SATISFIABLE")
    print("v", *model, 0)
    return 0


@click.command()
@click.argument("file", type=FILE)
@click.option(
    "--directed/--undirected", default=None, help="By default, all but DIMACS 'e' lines are directed edges."
)
@option("-k", "--k", default=3, help="The k of k-SUM, from 3 to 6.")
@_encoding_option
def hampath(file: str, directed: bool | None, k: int, encoding: str | None) -> int:
    """Find a Hamiltonian path by reduction to k-SUM.

    FILE is a DIMACS graph or an edge list with up to 16 vertices, or - for standard input. The exit status
    is 1 if there is no path. Standard error describes the k-SUM instance.

    \b
    Example:
      orthoset paper hampath flights.csv
    """
    from ..._readers.text import read_text
    from ...paper._hampath import PathReduction
    from .graphs import read_graph

    text = read_text(file, encoding)
    graph = read_graph(text)
    directed = graph.directed if directed is None else directed
    kind = "directed" if directed else "undirected"
    text.origin.note(f"{len(graph.names):,} vertices, {len(graph.edges):,} {kind} edges")
    note(*text.origin.notes)
    edges = graph.edges if directed else [*graph.edges, *((v, u) for u, v in graph.edges)]
    reduction = PathReduction(len(graph.names), edges, k)
    size = f"{k} sets of {len(reduction.subsets):,} integers"
    note(f"{k}-SUM instance: {size}, dimension {reduction.bits} bits, sparsity {reduction.ones}")
    path = reduction.solve()
    note(f"{k}-SUM queries: {reduction.asked:,} asked, of up to {reduction.guesses:,}")
    if path is None:
        print("no Hamiltonian path")
        return 1
    print(harmless(" -> ".join(str(graph.names[v]) for v in path)))
    return 0
