"""The picture behind `--draw`: a grid of molecules with the match highlighted."""

from collections.abc import Iterator
from typing import Any

from ..._engine.arrays import ceil_div
from ..._errors import MissingExtraError
from ..._kinds.molecules.outlines import bonds_of
from ..._kinds.molecules.parsing import from_stored
from ..._kinds.molecules.toolkit import Chem, Mol, quietly, rdkit_module
from ..._storage.replacing import replacing
from ..queries import Conditions
from ..terminal import harmless

_COLUMNS = 4
_CELL_WIDTH, _CELL_HEIGHT = 360, 280
_LEGEND_CHARACTERS = 40
_HIGHLIGHT = (1.0, 0.8, 0.35)  # Red would hide the oxygens.


def draw_hits(path: str, smiles: list[str], legends: list[str], conditions: Conditions) -> None:
    """With `fragment_of`, each cell shows the query, and the hit is what is highlighted."""
    hits = [from_stored(text.encode(), as_pattern=False) for text in smiles]
    patterns = [conditions[name] for name in ("substructure", "smarts") if name in conditions]
    chirality = bool(conditions.get("chirality"))
    with quietly():
        if "fragment_of" in conditions and not patterns:
            cells = [(conditions["fragment_of"], [hit]) for hit in hits]
        else:
            cells = [(hit, patterns) for hit in hits]
        matches = [_matched(mol, parts, chirality) for mol, parts in cells]
        canvas = _canvas(path, len(cells))
        canvas.drawOptions().setHighlightColour(_HIGHLIGHT)
        canvas.drawOptions().drawMolsSameScale = False  # Or one large molecule would shrink them all.
        canvas.DrawMolecules(
            [_laid_out(mol) for mol, _ in cells],
            highlightAtoms=[atoms for atoms, _ in matches],
            highlightBonds=[bonds for _, bonds in matches],
            legends=list(map(_legend, legends)),
        )
        canvas.FinishDrawing()
    picture = canvas.GetDrawingText()
    with replacing(path) as file:
        file.write(picture.encode() if isinstance(picture, str) else picture)


def _canvas(path: str, cells: int) -> Any:
    try:
        drawers = rdkit_module("Chem.Draw.rdMolDraw2D")
        drawer = drawers.MolDraw2DSVG if path.lower().endswith(".svg") else drawers.MolDraw2DCairo
    except (ImportError, AttributeError) as error:  # It needs system libraries that servers often lack.
        raise MissingExtraError(f"--draw: this RDKit cannot draw ({error})") from None
    columns = min(cells, _COLUMNS)
    return drawer(columns * _CELL_WIDTH, ceil_div(cells, columns) * _CELL_HEIGHT, _CELL_WIDTH, _CELL_HEIGHT)


def _matched(mol: Mol, patterns: list[Mol], chirality: bool) -> tuple[list[int], list[int]]:
    """The atoms and bonds of one match of each pattern."""
    atoms: set[int] = set()
    bonds: set[int] = set()
    for pattern in patterns:
        if match := mol.GetSubstructMatch(pattern, useChirality=chirality):
            atoms.update(match)
            bonds.update(_matched_bonds(mol, pattern, match))
    return sorted(atoms), sorted(bonds)


def _matched_bonds(mol: Mol, pattern: Mol, match: tuple[int, ...]) -> Iterator[int]:
    for bond in bonds_of(pattern):
        yield mol.GetBondBetweenAtoms(match[bond.GetBeginAtomIdx()], match[bond.GetEndAtomIdx()]).GetIdx()


def _laid_out(mol: Mol) -> Mol:
    rdkit_module("Chem.rdDepictor").Compute2DCoords(copy := Chem.Mol(mol))
    return copy


def _legend(text: str) -> str:
    """RDKit's font has nothing but ASCII."""
    shown = harmless(text).encode("ascii", "replace").decode()
    half = _LEGEND_CHARACTERS // 2
    return shown if len(shown) <= _LEGEND_CHARACTERS else f"{shown[: half - 3]}...{shown[-half:]}"
