"""How molecules are typed and shown. RDKit is imported only once there are some."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ClassVar

from ..._paths import local_path
from ..._quoting import shorten
from ..._readers.contents import Ids, Molecules
from ..._readers.options import Kind, Options
from ..._readers.source import Source
from ..queries import Conditions
from ..reports import Rows
from ..terminal import note
from .options import Option, parsed_by
from .similarity import SIMILARITY_SETTINGS, SimilaritySyntax
from .syntax import QueryRows, Report

if TYPE_CHECKING:
    from ..._readers.text import Text

_STRUCTURAL = ("substructure", "smarts", "fragment_of")
_MOST_DRAWN = 20


class Drawing(Report):
    """The usual rows, and a picture of the first few."""

    def write(self, conditions: Conditions) -> bool:
        from .drawing import draw_hits

        rows, path = Rows(self.syntax, self.request, conditions), self.request.settings["draw"]
        positions, scores = rows.matches(conditions)
        if len(first := positions[:_MOST_DRAWN]):
            legends = [str(record[0]) for record in self.syntax.records(first, as_text=True)]
            if scores is not None:
                legends = [f"{name} ({score:.3g})" for name, score in zip(legends, scores, strict=False)]
            draw_hits(path, self.syntax.by_position.rows(first), legends, self.keywords(conditions))
            if len(first) < len(positions):
                note(f"{path} shows the first {len(first)} of {len(positions):,} hits")
        else:
            note(f"nothing matched, so {path} is not written")
        return rows.write_matches(positions, scores)


def _picture_name(text: str) -> str:
    if PurePath(text).suffix.lower() not in (".png", ".svg"):
        raise ValueError(f"expected a name that ends in .png or .svg, found {shorten(text)}")
    return local_path(text)


class MoleculeSyntax(SimilaritySyntax):
    kind = "molecules"
    noun = "molecules"
    conditions: ClassVar = {
        "substructure": Option("SMILES", "Molecules that contain this one."),
        "smarts": Option("SMARTS", "Molecules that match this pattern."),
        "fragment_of": Option("SMILES", "Molecules that are part of this one."),
        "similar_to": Option("SMILES", "Molecules like this one, the best first."),
    }
    settings: ClassVar = {
        "chirality": Option(None, "Stereochemistry must match too.", goes_with=_STRUCTURAL),
        "draw": Option(
            "PICTURE", f"Also draw the first {_MOST_DRAWN} hits, as .png or .svg.", parsed_by(_picture_name)
        ),
        **SIMILARITY_SETTINGS,
    }
    reports: ClassVar[dict[str, type[Report]]] = {"draw": Drawing}
    columns = ("smiles",)

    @property
    def width(self) -> int:
        return len(self.columns)

    @classmethod
    def implied_kind(cls, typed: Mapping[str, Sequence[str]], settings: Collection[str]) -> Kind | None:
        return "molecules" if "draw" in settings or typed.keys() & _STRUCTURAL else None

    def read_queries(
        self, condition: str | None, source: Source, text: Text | None, options: Options
    ) -> tuple[Ids, QueryRows] | None:
        """Any file of molecules; and SMARTS, one on each line and perhaps with a name."""
        from ..._kinds.molecules.describing import Block
        from ..._readers import formats
        from ..._readers.parsers.delimited import is_named_delimited
        from ..._readers.parsers.molecules import is_sd, read_smiles_lines

        if condition is None:
            return None
        own = Options(kind="molecules")
        if text is None:
            found = formats.read_source(source, own)
        elif condition == "smarts" and not is_sd(text, own) and not is_named_delimited(text):
            found = read_smiles_lines(text, own)
        else:
            found = formats.read_decoded(text, own)
        assert isinstance(found, Molecules)
        values = map(Block, found.rows) if found.are_blocks else found.rows
        return found.ids, [
            (line, {condition: value}) for line, value in zip(found.places, values, strict=True)
        ]

    def _parse(self, condition: str, value: Any) -> Any:
        from ..._kinds.molecules.describing import Block
        from ..._kinds.molecules.parsing import from_block, query_of

        if isinstance(value, Block):
            return from_block(value.text)
        return query_of("" if value is None else value, condition, is_smarts=condition == "smarts")

    def _cells(self, encoded: Any) -> list[list[Any]]:
        return [self._codec.decode_many(encoded)]
