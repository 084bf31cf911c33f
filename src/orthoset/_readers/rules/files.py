"""Rules in a text file: JSON, JSON Lines, or a decision table."""

from collections.abc import Sequence
from typing import Any

from ..._kinds.rules.operands import OPERATORS
from ..contents import Rules
from ..options import Options
from ..origin import Origin
from ..parsers import delimited, records, unread
from ..tables.grid import Grid
from ..text import Text
from .tables import read_decision_grid, rule_ids


def read_rules(text: Text, options: Options) -> Rules:
    return (
        _read_json(text, options)
        if is_json(text, options)
        else read_decision_grid(grid_of(text, options), options)
    )


def is_json(text: Text, options: Options) -> bool:
    return not delimited.is_declared(text, options) and records.is_json(text)


def grid_of(text: Text, options: Options) -> Grid:
    """Cells hold spaces and commas of their own, which do not make a table of one column into more."""
    unread.refuse_text(text)
    separator = delimited.find_separator(text, options)
    if not delimited.is_declared(text, options):
        lines = [line for _, line in text.head()]
        if separator == delimited.WHITESPACE or 2 * sum(separator in line for line in lines) <= len(lines):
            separator = next((each for each in delimited.SEPARATORS if each in lines[0]), "\t")
    return delimited.delimited_grid(text, separator)


def _read_json(text: Text, options: Options) -> Rules:
    values, places, origin = records.json_values(text)
    keys = None
    if origin.findings.format == "JSON":
        values, keys = _rules_in(values[0])
        places = range(1, len(values) + 1)
    return _picked(values, keys, places, origin, options)


def _rules_in(document: Any) -> tuple[list[Any], list[str] | None]:
    """A list of rules, maybe under the key 'rules'; an object of rules by id; or one rule."""
    if (
        isinstance(document, dict)
        and isinstance(listed := document.get("rules"), list)
        and all(map(_is_rule, listed))
    ):
        document = listed
    if isinstance(document, dict) and document and all(map(_is_rule, document.values())):
        return list(document.values()), list(document)
    return document if isinstance(document, list) else [document], None


def _is_rule(value: Any) -> bool:
    return isinstance(value, dict) and OPERATORS.isdisjoint(value)


def _picked(
    rules: list[Any], keys: list[str] | None, places: Sequence[int], origin: Origin, options: Options
) -> Rules:
    table = records.record_table(origin, rules, places)
    ids = [table.position(selector) for selector in options.id_column]
    chosen = list(map(table.position, options.column)) or sorted(set(range(len(table.names))) - set(ids))
    table.use("a rule in each record", chosen, ids)
    if len(chosen) < len(table.names):
        names = {table.names[position] for position in chosen}
        rules = [{name: test for name, test in rule.items() if name in names} for rule in rules]
    return Rules(rules, rule_ids(table, ids) or keys, origin.unit, places)
