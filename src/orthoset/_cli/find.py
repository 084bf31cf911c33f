"""`orthoset find`."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import click

from .._readers.options import Options
from .._readers.source import STANDARD_INPUT
from .find_options import CONDITIONS, FindCommand, kind_options
from .inputs import FILE, open_index, reading_options
from .kinds.options import flag
from .kinds.registry import SYNTAXES, syntax_of
from .kinds.syntax import Report, Syntax
from .output import Record, format_option, write_records
from .queries import Query, Request, batches
from .reports import SUMMARIES, Rows
from .terminal import progress


@click.command("find", cls=FindCommand)
@click.argument("file", type=FILE)
@kind_options
@click.option("-c", "--count", is_flag=True, help="Print the number of matches.")
@click.option("--exists", is_flag=True, help="Print true or false.")
@click.option("--explain", is_flag=True, help="Print how the query is answered.")
@click.option("--limit", metavar="N", type=click.IntRange(0), help="Stop at any N matches.")
@click.option("--queries", metavar="FILE", type=FILE, help="Run a query for each row of FILE.")
@click.option(
    "--as",
    "queries_as",
    metavar="CONDITION",
    type=click.Choice([flag(name)[2:] for name in CONDITIONS]),
    help="The condition that those rows are for, such as subset-of.",
)
@format_option
@reading_options
def command(
    file: str,
    options: Options,
    limit: int | None,
    queries: str | None,
    queries_as: str | None,
    format_: str | None,
    **given: Any,
) -> int:
    """Print the rows of FILE that meet all the conditions.

    FILE is a data file, a saved index, or - for standard input. The exit status is 0 if a row matched, 1 if
    none did, and 2 after an error.

    \b
    Examples:
      orthoset find recipes.csv --subset-of egg,flour,milk --extra 1
      orthoset find recipes.csv --similar-to egg,flour,milk --top 3
      orthoset find movies.csv --column genres --where 'Comedy and not Drama' --count
      orthoset find recipes.oset --queries pantries.csv --as subset-of
    """
    typed = {name: values for name in CONDITIONS if (values := given.pop(name))}
    settings = {
        name: value for name, value in given.items() if value is not False and value not in (None, ())
    }
    request, queries_as = Request(settings, limit, format_), queries_as and queries_as.replace("-", "_")
    if queries is None and queries_as:
        raise click.UsageError("--as goes with --queries")
    if file == queries == STANDARD_INPUT:
        raise click.UsageError("standard input can give the data or the queries, not both")
    asked = typed | ({queries_as: ()} if queries_as else {})
    if queries is None or queries_as:
        _check_early(asked, request)

    if options.kind is None and options.item_column is None:
        implied = (kind for syntax in SYNTAXES if (kind := syntax.implied_kind(asked, settings)))
        options = replace(options, kind=next(implied, None))
    syntax = syntax_of(open_index(file, options))
    syntax.refuse_others([*asked, *(name for name in settings if name not in SUMMARIES)])
    conditions = {name: syntax.parse_arguments(name, values) for name, values in typed.items()}
    if queries is None:
        if _report(syntax, conditions, request).write(conditions):
            return 0
        syntax.note_no_match(conditions)
        return 1

    from .query_files import read_queries  # Slow to import, since it needs the parsers.

    batch = read_queries(queries, queries_as, syntax, options)
    names = {name for query in batch for name in query.conditions}
    if repeated := names & set(conditions):
        raise click.UsageError(f"{flag(repeated.pop())} is given both as an option and by --queries")
    # An empty file names no condition, so the options that need one cannot be checked.
    report = _report(syntax, {*names, *asked}, request, is_checked=bool(batch))
    if not report.header:
        name = _report_name(type(syntax), names, request)
        assert name is not None
        raise click.UsageError(f"{flag(name)} takes a single query, not --queries")
    return 0 if _run_many(report, [Query(query.id, query.conditions | conditions) for query in batch]) else 1


def _check_early(conditions: Collection[str], request: Request) -> None:
    """Reports a mistake in the options before a long file is read."""
    for syntax in SYNTAXES:
        if {*conditions, *request.settings} <= {*syntax.conditions, *syntax.settings, *SUMMARIES}:
            _report_name(syntax, conditions, request)
            syntax.check(conditions, request.settings)
            return


def _report(syntax: Syntax, conditions: Collection[str], request: Request, is_checked: bool = True) -> Report:
    name = _report_name(type(syntax), conditions, request)
    if is_checked:
        syntax.check(conditions, request.settings)
    return ((SUMMARIES | syntax.reports)[name] if name else Rows)(syntax, request, conditions)


def _report_name(syntax: type[Syntax], conditions: Collection[str], request: Request) -> str | None:
    """The option that says what to print, if there is one."""
    reports = SUMMARIES | syntax.reports
    names = [name for name in reports if name in conditions or name in request.settings]
    if len(names) > 1:
        raise click.UsageError(f"give only one of {' and '.join(map(flag, names))}")
    if names and request.limit is not None and not reports[names[0]].takes_limit:
        raise click.UsageError(f"{flag(names[0])} does not go with --limit")
    return names[0] if names else None


def _run_many(report: Report, queries: list[Query]) -> bool:
    has_matched = False

    def records() -> Iterator[Record]:
        nonlocal has_matched
        for ids, conditions in batches(queries, report.most_records()):
            for record in report.records(ids, conditions):
                has_matched = has_matched or report.is_match(record)
                yield record
            advance(len(ids))

    with progress("Querying", len(queries), writes=True) as advance:
        write_records(("query", *report.header), records(), report.request.format_)
    return has_matched
