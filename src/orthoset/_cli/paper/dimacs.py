"""DIMACS CNF, for `orthoset paper sat`, and the header that it shares with DIMACS graphs."""

import re
from typing import NamedTuple

from ..._quoting import shorten
from ..._readers.origin import Origin
from ..._readers.text import Text

Line = tuple[int, str]

INTEGER = re.compile(r"[+-]?[0-9]{1,18}")


class Formula(NamedTuple):
    variables: int
    clauses: list[list[int]]


def read_cnf(text: Text) -> Formula:
    """DIMACS CNF. A clause ends at 0, not with its line; SATLIB's files end at a line with %."""
    origin, lines = text.origin, without_comments(text)
    variables, declared = read_header(lines, origin, ("cnf",), "p cnf VARIABLES CLAUSES")
    clauses: list[list[int]] = []
    clause: list[int] = []
    for number, line in lines[1:]:
        if line.startswith("%"):
            break
        for word in line.split():
            if literal := integer_in(word, -variables, variables, "a literal", origin, number):
                clause.append(literal)
            else:
                clauses.append(clause)
                clause = []
    if clause:
        origin.note("the last clause has no closing 0; is the file cut short?")
        clauses.append(clause)
    if len(clauses) != declared:
        raise origin.error(f"expected {declared} clauses, as the header says, found {len(clauses)}")
    return Formula(variables, clauses)


def without_comments(text: Text) -> list[Line]:
    return list(text.lines(without="cC#"))


def read_header(lines: list[Line], origin: Origin, kinds: tuple[str, ...], form: str) -> tuple[int, int]:
    if not lines:
        raise origin.error(f"expected the header '{form}', found none")
    number, line = lines[0]
    words = line.lower().split()
    if len(words) != 4 or words[0] != "p" or words[1] not in kinds:
        raise origin.error(f"expected the header '{form}', found {shorten(line)}", number)
    first, second = (integer_in(word, 0, 2**31, "a count", origin, number) for word in words[2:])
    return first, second


def integer_in(word: str, low: int, high: int, what: str, origin: Origin, line: int) -> int:
    if not INTEGER.fullmatch(word) or not low <= int(word) <= high:
        raise origin.error(f"expected {what} from {low} to {high}, found {shorten(word)}", line)
    return int(word)
