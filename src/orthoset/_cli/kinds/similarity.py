"""The options that go with `--similar-to`."""

from collections.abc import Collection, Mapping
from typing import Any

import click

from ..._engine.clauses import METRICS
from ..._kinds.metrics import measure_of
from ..._quoting import shorten
from ..queries import Conditions
from .options import Option, parsed_by
from .syntax import Syntax

_NAMES = [*(name for name in METRICS if name != "tversky"), "tanimoto"]
METRIC_HELP = "jaccard (the default) or tanimoto, dice, cosine, containment, shared, hamming, or tversky:A,B."


def typed_metric(text: str) -> Any:
    name, _, weights = (text := text.strip().lower()).partition(":")
    if text in _NAMES:
        return text
    if name != "tversky":
        raise ValueError(f"expected one of {', '.join(_NAMES)} or tversky:A,B; found {shorten(text)}")
    try:
        alpha, beta = map(float, weights.split(","))
    except ValueError:
        raise ValueError(f"expected two weights, as in tversky:0.7,0.3; found {shorten(text)}") from None
    return name, alpha, beta


_WITH = ("similar_to",)
SIMILARITY_SETTINGS = {
    "top": Option("K", "With --similar-to: only the K best.", click.IntRange(0), _WITH),
    "threshold": Option("T", "With --similar-to: only those that score T or better.", float, _WITH),
    "metric": Option("METRIC", METRIC_HELP, parsed_by(typed_metric), _WITH),
}


class SimilaritySyntax(Syntax):
    """For a kind with the condition `similar_to`, and with `SIMILARITY_SETTINGS` among its settings."""

    @classmethod
    def check(cls, conditions: Collection[str], settings: Mapping[str, Any]) -> None:
        super().check(conditions, settings)
        if "similar_to" not in conditions:
            return
        if "top" not in settings and "threshold" not in settings:
            raise click.UsageError("--similar-to needs --top, --threshold or both")
        if "top" in settings and "explain" in settings:
            raise click.UsageError("--explain goes with --threshold, not with --top")
        measure_of(settings.get("metric"), settings.get("threshold"))

    def keywords(self, conditions: Conditions, settings: Mapping[str, Any]) -> Conditions:
        keywords = super().keywords(conditions, settings)
        if "similar_to" in keywords:
            keywords.pop("top", None)  # The reports take it for a limit.
            any_score = measure_of(keywords.get("metric"), None).threshold
            keywords["similar_to"] = keywords["similar_to"], keywords.pop("threshold", any_score)
        return keywords
