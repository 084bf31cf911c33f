"""What each operator takes. The errors lack the rule and the field."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from ipaddress import IPv4Address, IPv4Interface, IPv4Network, IPv6Address, IPv6Interface, IPv6Network
from typing import Any

from ..._errors import BadTypeError, BadValueError
from ..._inputs.arguments import describe
from ..._inputs.quantities import parse_time
from ..._quoting import quoted
from .addresses import address_amount, ends_of, parse_block
from .nodes import OPEN_HIGH, OPEN_LOW
from .slots import End
from .values import ADDRESS, MISSING, NESTED, NUMBER, ORDERED, OTHER, PLURALS, classified

COMPARISONS = frozenset({">", ">=", "<", "<="})
OPERATORS = COMPARISONS | {"not", "prefix", "cidr"}


def constant_of(value: Any) -> tuple[str, Any]:
    family, amount = classified(value)
    if family == MISSING:
        raise BadValueError(
            f"expected a value, found {quoted(value)}; write None to ask for a missing value, or leave the "
            "field out to pass any"
        )
    if family in (NESTED, OTHER, ADDRESS):
        raise BadTypeError(
            f"expected text, a number, a time, None, a list, or a dict of operators, found {describe(value)}"
        )
    return family, amount


def range_of(test: Mapping[str, Any]) -> tuple[str, Any, Any, int]:
    """The family of the comparisons, their tightest bounds, and the flags of a leaf."""
    low: Any = End.BOTTOM
    high: Any = End.TOP
    first_family, open_low, open_high = None, False, False
    for operator, bound in test.items():
        if operator not in COMPARISONS:
            continue
        family, amount = (NUMBER, bound) if type(bound) is int else classified(bound)
        if family not in ORDERED:
            family, amount = _time_in(bound, operator)
        if family != (first_family := first_family or family):
            found = f"{PLURALS[first_family]} and {PLURALS[family]}"
            raise BadTypeError(f"expected bounds that can be compared with each other, found {found}")
        if operator == ">" or operator == ">=":
            if low is End.BOTTOM or (amount, operator == ">") > (low, open_low):
                low, open_low = amount, operator == ">"
        elif high is End.TOP or (amount, operator == "<=") < (high, not open_high):
            high, open_high = amount, operator == "<"
    return family, low, high, OPEN_LOW * open_low | OPEN_HIGH * open_high


def _time_in(bound: Any, operator: str) -> tuple[str, Any]:
    """JSON has no times, so a bound may be one in ISO 8601. Bare digits are never taken for a date."""
    if isinstance(bound, str) and bound[4:5] == "-" and (moment := parse_time(bound)):
        return classified(moment)
    raise BadTypeError(f"expected a number or a time after {operator}, found {describe(bound)}")


def prefix_range(prefix: Any) -> tuple[str, str | End]:
    """The prefix, and the first text past all that start with it."""
    if not isinstance(prefix, str):
        raise BadTypeError(f"expected text after prefix, found {describe(prefix)}")
    stem = prefix.rstrip(chr(sys.maxunicode))
    return str.__str__(prefix), stem[:-1] + chr(ord(stem[-1]) + 1) if stem else End.TOP


def block_of(block: Any) -> tuple[int, int]:
    """Its first address and its last."""
    if isinstance(block, IPv4Network | IPv6Network):
        return ends_of(block)
    if isinstance(block, IPv4Interface | IPv6Interface):
        block = str(block)
    if isinstance(block, IPv4Address | IPv6Address):
        return address_amount(block), address_amount(block)
    if not isinstance(block, str):
        raise BadTypeError(f"expected an address block such as '10.0.0.0/8', found {describe(block)}")
    try:
        return parse_block(block)
    except ValueError as error:
        fault = ", which has host bits set" if "host bits" in str(error) else ""
        raise BadValueError(
            f"expected an address block such as '10.0.0.0/8', found {quoted(block)}{fault}"
        ) from None
