"""DIMACS DNF: the line `p dnf VARIABLES TERMS`, then terms of signed variable numbers that each end in 0."""

import re

from ..._kinds.dnf.terms import MAX_VARIABLES
from ..._quoting import shorten
from ..contents import Terms
from ..text import Text

_COMMENT_STARTS = "cC#"
_PROBLEM = re.compile(r"p\s+([a-z]+)(?:\s+[0-9]+)+", re.IGNORECASE)
_HEADER = re.compile(r"p\s+dnf\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_LITERALS = re.compile(r"(?:[-+]?[0-9]{1,18}(?:\s+|$))++")


def problem_of(text: Text) -> str | None:
    """What the `p` line calls the content: 'dnf', 'cnf', 'edge' and so on."""
    first = next(text.lines(without=_COMMENT_STARTS), (0, ""))[1]
    match = _PROBLEM.fullmatch(first)
    return match[1].lower() if match else None


def is_bare_dimacs(text: Text) -> bool:
    """With no `p` line, only the 0 at the end of each line shows the format."""
    lines = [line for _, line in text.head(without=_COMMENT_STARTS)]
    return bool(lines) and all(_LITERALS.fullmatch(line) and line.split()[-1] == "0" for line in lines)


def read_dnf(text: Text) -> Terms:
    """A term ends at its 0, not with its line. The last may lack it."""
    origin = text.origin
    origin.findings.format = "DIMACS DNF"
    variables, declared, has_weights = MAX_VARIABLES, None, False
    terms: list[list[int]] = []
    term: list[int] = []
    for number, line in text.lines(without=_COMMENT_STARTS):
        if _LITERALS.fullmatch(line):
            for literal in map(int, line.split()):
                if abs(literal) > variables:
                    raise origin.error(f"expected variables from 1 to {variables:,}, found {literal}", number)
                if literal:
                    term.append(literal)
                else:
                    terms.append(term)
                    term = []
            if term and declared is None:
                raise origin.error("expected the line to end with 0, as there is no 'p dnf' line", number)
        elif (header := _HEADER.fullmatch(line)) and declared is None and not terms:
            variables, declared = min(int(header[1]), MAX_VARIABLES), int(header[2])
        elif line.startswith("%"):  # SATLIB's end mark.
            break
        elif line.startswith("w "):
            has_weights = True
        else:
            expected = "'p dnf VARIABLES TERMS'" if declared is None else "signed variable numbers"
            raise origin.error(f"expected {expected}, found {shorten(line)}", number)
    if term:
        origin.note("the last term has no closing 0; is the file cut short?")
        terms.append(term)
    if declared not in (None, len(terms)):
        raise origin.error(f"expected {declared} terms, as the 'p dnf' line says, found {len(terms)}")
    if has_weights:
        origin.note("the weights of the variables are left out")
    return Terms(terms)
