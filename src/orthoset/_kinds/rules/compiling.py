"""Users' rules, checked and turned into trees."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network
from itertools import count
from types import NoneType
from typing import Any

import numpy as np

from ..._errors import BadTypeError, BadValueError
from ..._inputs.arguments import describe
from ..._inputs.lists import plain_list
from ..._quoting import quoted
from .nodes import ALL, ANY, MOST_NESTING, NEGATION, ONE_OF, OPEN_HIGH, SLOT_SHIFT, Trees
from .operands import COMPARISONS, OPERATORS, block_of, constant_of, prefix_range, range_of
from .slots import End, Scale, Slot
from .values import ADDRESS, NUMBER, PLAIN_TYPES, TEXT
from .vocabulary import Vocabulary

Words = list[int]  # Never changed once it is returned.

_ONE_TYPE = ({str}, {int})
_MOST_LISTS_KEPT = 2048
_ADDRESS_TYPES = (IPv4Address, IPv6Address, IPv4Network, IPv6Network)
_LIST_TYPES = (list, tuple, set, frozenset, Set, np.ndarray)


def compile_rules(rules: Iterable[Any], where: Callable[[int], str]) -> tuple[Vocabulary, Trees]:
    """`where` names a rule in an error, given its number."""
    draft, words, starts = _Draft(), array("I"), [0]
    for number, rule in enumerate(rules):
        if type(rule) is not dict and not isinstance(rule, Mapping):
            raise BadTypeError(f"{where(number)}: expected a dict of tests by field, found {describe(rule)}")
        own = [ALL, 0, 0]
        for name, test in rule.items():
            try:
                own += draft[name].test(test, MOST_NESTING)
            except (BadTypeError, BadValueError) as error:
                raise type(error)(f"{where(number)}, field {quoted(name)}: {error}") from None
        own[1] = len(own) // 3 - 1
        words.fromlist(own)
        starts.append(len(words) // 3)
    return draft.vocabulary(), Trees(np.frombuffer(words, np.uint32).reshape(-1, 3), np.array(starts))


class _Draft(dict[Hashable, "_Field"]):
    """A vocabulary in the making, by field."""

    def __init__(self) -> None:
        self.slots: dict[tuple[Hashable, bool], int] = {}
        self.next_constant = count(1).__next__

    def __missing__(self, name: Hashable) -> _Field:
        return self.setdefault(name, _Field(name, self.slots, self.next_constant))

    def vocabulary(self) -> Vocabulary:
        slots = [Slot(name, is_address, {}) for name, is_address in self.slots]
        for field in self.values():
            for family, (head, numbers) in field.items():
                amounts = sorted(amount for amount in numbers if type(amount) is not End)
                in_order = np.array([numbers[each] for each in (End.BOTTOM, *amounts, End.TOP)], np.uint32)
                slots[head >> SLOT_SHIFT].scales[family] = Scale(amounts, in_order)
        return Vocabulary(tuple(slots))


class _Field(dict[str, tuple[int, dict[Any, int]]]):
    """Compiles one field's tests. By family, it holds a leaf's first word and the constants' numbers."""

    def __init__(
        self, name: Hashable, slots: dict[tuple[Hashable, bool], int], next_constant: Callable[[], int]
    ) -> None:
        self._name, self._slots, self._next_constant = name, slots, next_constant
        self._lists: dict[tuple[Any, ...], Words] = {}  # Rules repeat their lists.

    def __missing__(self, family: str) -> tuple[int, dict[Any, int]]:
        return self.setdefault(family, (self._head(family == ADDRESS), defaultdict(self._next_constant)))

    def _head(self, is_address: bool) -> int:
        return self._slots.setdefault((self._name, is_address), len(self._slots)) << SLOT_SHIFT

    def test(self, test: Any, room: int) -> Words:
        """`room` is how many lists and dicts may still be opened."""
        if (family := PLAIN_TYPES.get(type(test))) and test == test:
            return self._between(family, test, test)
        if type(test) is list and room:
            return self._any(test, room - 1)
        if test is None:
            return [self._head(ADDRESS in self), 0, 0]
        is_dict = type(test) is dict or isinstance(test, Mapping)
        if is_dict or (isinstance(test, _LIST_TYPES) and getattr(test, "ndim", 1) != 0):
            if not room:
                raise BadValueError(
                    f"expected lists and dicts nested at most {MOST_NESTING} deep, found more"
                )
            if is_dict:
                return self._operators(test, room - 1)
            return self._any(plain_list(test) if isinstance(test, np.ndarray) else test, room - 1)
        if isinstance(test, _ADDRESS_TYPES):
            return self._between(ADDRESS, *block_of(test))
        family, amount = constant_of(test)
        return self._between(family, amount, amount)

    def _between(self, family: str, low: Any, high: Any, flags: int = 0) -> Words:
        head, numbers = self[family]
        return [head | flags, numbers[low], numbers[high]]

    def _operators(self, test: Mapping[Any, Any], room: int) -> Words:
        if test and COMPARISONS.issuperset(test):
            return self._between(*range_of(test))
        if not test or not OPERATORS.issuperset(test):
            found = next((quoted(name) for name in test if name not in OPERATORS), "an empty dict")
            raise BadValueError(f"expected operators among >, >=, <, <=, not, prefix and cidr, found {found}")
        parts = [] if COMPARISONS.isdisjoint(test) else [self._between(*range_of(test))]
        if "cidr" in test:
            parts.append(self._between(ADDRESS, *block_of(test["cidr"])))
        if "prefix" in test:
            low, high = prefix_range(test["prefix"])
            parts.append(self._between(TEXT, low, high, 0 if high is End.TOP else OPEN_HIGH))
        if "not" in test:
            parts.append(_branch(NEGATION, [self.test(test["not"], room)]))
        return parts[0] if len(parts) == 1 else _branch(ALL, parts)

    def _any(self, tests: Any, room: int) -> Words:
        types = set(map(type, tests))
        if types in _ONE_TYPE:
            if (words := self._lists.get(key := tuple(tests))) is None:
                words = self._one_of(TEXT if str in types else NUMBER, tests)
                if len(self._lists) < _MOST_LISTS_KEPT:
                    self._lists[key] = words
            return words
        values, blocks, parts = defaultdict(list), [], []
        for test in tests:
            if (family := PLAIN_TYPES.get(type(test))) and test == test:
                values[family].append(test)
            elif room and type(test) is dict and len(test) == 1 and "cidr" in test:
                blocks.append(block_of(test["cidr"]))
            elif test is not None:
                parts.append(self.test(test, room))
        lists = [self._one_of(family, own) for family, own in values.items()]
        parts = [*lists, self._blocks(blocks), *parts] if blocks else lists + parts
        if NoneType in types:  # Last, so that it takes a slot that the others have made.
            parts.append(self.test(None, room))
        if not parts:
            return [self._head(ADDRESS in self) | ANY, 0, 0]
        return parts[0] if len(parts) == 1 else _branch(ANY, parts)

    def _one_of(self, family: str, amounts: Iterable[Any]) -> Words:
        head, numbers = self[family]
        own = list(map(numbers.__getitem__, sorted(set(amounts))))
        words = [head] * (3 * len(own))
        words[1::3] = words[2::3] = own
        return words if len(own) == 1 else [head | ONE_OF, len(own), 0, *words]

    def _blocks(self, blocks: list[tuple[int, int]]) -> Words:
        leaves, reach = [], -1
        for first, last in sorted(blocks, key=lambda block: (block[0], -block[1])):
            if last > reach:  # Blocks that overlap lie one inside the other.
                leaves.append(self._between(ADDRESS, first, reach := last))
        return leaves[0] if len(leaves) == 1 else _branch(ONE_OF, leaves)


def _branch(kind: int, children: list[Words]) -> Words:
    words = [children[0][0] >> SLOT_SHIFT << SLOT_SHIFT | kind, 0, 0]
    for child in children:
        words += child
    words[1] = len(words) // 3 - 1
    return words
