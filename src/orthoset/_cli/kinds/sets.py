"""How conditions on sets are typed, and sets are shown."""

import functools
import operator
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ..._errors import BadValueError
from ..._index.selection import Selection
from ..._kinds.sets.index import SetIndex
from ..._kinds.sets.relabelling import labels_of
from ..._quoting import shorten
from ..output import quoted_item
from ..queries import Conditions
from .items import Vocabulary, split_items
from .options import Option, parsed_by
from .set_like import SetLikeSyntax, set_like_settings, typed_size
from .syntax import split_at
from .where import Expression, parse_where


class SetSyntax(SetLikeSyntax):
    kind = noun = "sets"
    conditions: ClassVar = {
        "superset_of": Option("ITEMS", "Rows that hold all of these."),
        "subset_of": Option("ITEMS", "Rows that hold nothing but these."),
        "disjoint_from": Option("ITEMS", "Rows that hold none of these."),
        "intersects": Option("ITEMS", "Rows that hold at least one of these."),
        "overlap": Option("ITEMS", "Rows that hold a given number of these."),
        "equal_to": Option("ITEMS", "Rows that hold just these."),
        "size": Option("N", "Rows of N items, or of 2..5, 2.. or ..5."),
        "similar_to": Option("ITEMS", "The rows most like these, with their scores."),
    }
    settings: ClassVar = {
        "where": Option(
            "EXPRESSION", "Such as '(a or b) and not \"c d\"'.", parsed_by(parse_where), repeats=True
        ),
        **set_like_settings("overlap", "items"),
    }
    legend = """ITEMS are egg,flour or, with a comma in an item, '"salt, fine",egg'."""
    counted = "overlap"
    takes_repeats = True
    columns = ("items",)

    def __init__(self, index: SetIndex) -> None:
        super().__init__(index)
        self.vocabulary = Vocabulary(index)
        self._labels = labels_of(index).by_column
        # Each label is turned into text once, when a row first shows it.
        self._label_texts, self._has_text = np.empty(self.width, object), np.zeros(self.width, bool)
        self._mask = functools.cache(self._mask_of)  # Every batch of queries needs the same.

    def keywords(self, conditions: Conditions, settings: Mapping[str, Any]) -> Conditions:
        keywords = super().keywords(conditions, settings)
        if expressions := keywords.pop("where", ()):
            keywords["within"] = self._mask(*expressions)
        return keywords

    def _mask_of(self, *expressions: Expression) -> Any:
        """A mask goes by position, so it also serves `by_position`."""

        def holding(item: str) -> Selection:
            return self.index.select(superset_of=[self.vocabulary.label(item)])

        return functools.reduce(operator.and_, (expression(holding) for expression in expressions)).mask

    def _parse(self, condition: str, value: Any) -> Any:
        if condition == "size":
            return typed_size(value)
        items = (
            split_items(value) if isinstance(value, str) else value if isinstance(value, list) else [value]
        )
        try:
            return list(map(self.vocabulary.label, items))
        except TypeError:
            raise BadValueError(f"expected a flat list of items, found {shorten(value)}") from None

    def _cells(self, encoded: Any) -> list[list[Any]]:
        rows = encoded.rows.sparse()
        return [split_at(list(map(self._labels.__getitem__, rows.items.tolist())), rows.offsets)]

    def _texts(self, encoded: Any) -> list[list[Any]]:
        rows = encoded.rows.sparse()
        new = list(set(rows.items[~self._has_text[rows.items]].tolist()))
        self._label_texts[new] = [quoted_item(str(self._labels[column])) for column in new]
        self._has_text[new] = True
        return [list(map(",".join, split_at(self._label_texts[rows.items].tolist(), rows.offsets)))]
