"""The reports that every kind has: its rows, `--count`, `--exists` and `--explain`."""

from collections.abc import Collection, Iterable
from itertools import repeat
from typing import Any

import click

from .kinds.syntax import Report, Syntax
from .output import Record, chosen_format, shown_scores, write_answer, write_records
from .queries import Conditions, Request


class Rows(Report):
    """The matching rows; with `--similar-to`, the best first and each with its score."""

    def __init__(self, syntax: Syntax, request: Request, conditions: Collection[str]) -> None:
        super().__init__(syntax, request, conditions)
        self.header = ("id", "score") if "similar_to" in conditions else ("id",)
        self._most = min(len(self.index), self.limit(conditions))

    def matches(self, conditions: Conditions) -> tuple[Any, Any]:
        """Their ids in `syntax.by_position`, and their scores or None."""
        index, keywords, limit = self.syntax.by_position, self.keywords(conditions), self.limit(conditions)
        if "similar_to" not in keywords:
            return index.find(limit=limit, **keywords), None
        query, threshold = keywords.pop("similar_to")
        positions, scores = index.most_similar(query, limit, threshold=threshold, **keywords)
        return positions, scores

    def write(self, conditions: Conditions) -> bool:
        return self.write_matches(*self.matches(conditions))

    def write_matches(self, positions: Any, scores: Any) -> bool:
        syntax, format_ = self.syntax, self.request.format_
        records = syntax.records(positions, as_text=chosen_format(format_) in ("lines", "csv"))
        if scores is not None:
            scored = zip(records, self._shown(scores), strict=True)
            records = ((id_, score, *cells) for (id_, *cells), score in scored)
        write_records((syntax.id_header, *self.header[1:], *syntax.columns), records, format_)
        if chosen_format(format_) == "table":
            click.secho(f"{len(positions):,} of {len(self.index):,} rows", dim=True)
        return len(positions) > 0

    def records(self, queries: list[Any], conditions: Conditions) -> Iterable[Record]:
        keywords, limit = self.keywords(conditions), self.limit(conditions)
        if "similar_to" in keywords:
            batch, threshold = keywords.pop("similar_to")
            matches = self.index.most_similar_many(batch, limit, threshold=threshold, **keywords)
        else:
            matches = self.index.find_many(limit=limit, **keywords)
        for query, start, end in zip(queries, matches.offsets, matches.offsets[1:], strict=False):
            columns = [repeat(query), matches.ids[start:end].tolist()]
            if "score" in self.header:  # A table of queries may leave `similar_to` out of some.
                columns.append(
                    repeat(None) if matches.scores is None else self._shown(matches.scores[start:end])
                )
            yield from zip(*columns, strict=False)

    def most_records(self) -> int:
        return self._most

    def _shown(self, scores: Any) -> list[Any]:
        return list(shown_scores(scores, self.request.settings.get("metric"), self.request.format_).tolist())


class _Summary(Report):
    def is_match(self, record: Record) -> bool:
        return bool(record[1])


class Count(_Summary):
    header = ("count",)

    def write(self, conditions: Conditions) -> bool:
        count: int = min(self.index.count(**self.keywords(conditions)), self.limit(conditions))
        write_answer("count", count, self.request.format_)
        return count > 0

    def records(self, queries: list[Any], conditions: Conditions) -> Iterable[Record]:
        counts = self.index.count_many(**self.keywords(conditions))
        return zip(queries, counts.clip(max=self.limit(conditions)).tolist(), strict=True)


class Exists(_Summary):
    header = ("exists",)

    def write(self, conditions: Conditions) -> bool:
        exists: bool = self.limit(conditions) > 0 and self.index.exists(**self.keywords(conditions))
        write_answer("exists", exists, self.request.format_)
        return exists

    def records(self, queries: list[Any], conditions: Conditions) -> Iterable[Record]:
        flags = self.index.exists_many(**self.keywords(conditions)) & (self.limit(conditions) > 0)
        return zip(queries, flags.tolist(), strict=True)


class Explain(Report):
    def write(self, conditions: Conditions) -> bool:
        print(explanation := self.index.explain(**self.keywords(conditions)))
        return bool(explanation.matches)


SUMMARIES: dict[str, type[Report]] = {"count": Count, "exists": Exists, "explain": Explain}
