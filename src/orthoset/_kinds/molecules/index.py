"""An index over molecules."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from numpy.typing import NDArray

from ..._index.base import index_over
from ..._index.results import Ids
from ..._index.signatures import with_conditions
from ..._index.store import Store
from ..._inputs.ids import id_array
from ..._inputs.warning import warn_of_unused_index
from ..._public import public_in
from ..._sizes import parse_size
from .codec import MoleculeCodec, Places, Prepared, Skipped
from .schema import MoleculeSchema
from .verbs import Molecule, MoleculeBatches, MoleculeConditions, MoleculeVerbs


@with_conditions(MoleculeConditions, MoleculeBatches)
@public_in("orthoset.chem")
class MoleculeIndex(MoleculeVerbs):
    """Exact substructure and similarity search over molecules, given as SMILES or as RDKit's Mols.

    Conditions: `substructure` (SMILES or a Mol), `smarts`, `fragment_of` (the stored molecule is part of this
    one), `chirality=True` for those three, `similar_to=(query, threshold)` (with `metric`), and `within`.
    Rows that RDKit cannot read are left out with a warning, and the others keep their numbers. `threads` is
    the number of processes that fingerprint, and defaults to the cores that this process may use.

    >>> MoleculeIndex(["CCO", "c1ccccc1O", "c1ccncc1"]).find(substructure="C1=CC=CC=C1").tolist()
    [1]
    """

    _schema = MoleculeSchema

    def __init__(
        self,
        molecules: Iterable[Molecule],
        ids: Iterable[Hashable] | None = None,
        *,
        memory: int | str | None = None,
        threads: int | None = None,
    ) -> None:
        self._store = _store_of(*_prepared(molecules, ids, memory, threads), memory)

    @property
    def skipped(self) -> list[Skipped]:
        """Each input row that was left out: its `row`, `id`, `text`, `reason`, and `line` in a file."""
        codec = self._store.codec
        assert isinstance(codec, MoleculeCodec)
        return list(codec.skipped)

    def add(
        self, rows: Iterable[Molecule], ids: Iterable[Hashable] | None = None, *, threads: int | None = None
    ) -> Ids:
        """Adds molecules, and returns the ids of those that RDKit can read. The others join `skipped`.

        Default ids go on from the highest so far and are never reused. A call that fails changes nothing.
        """
        prepared, given = _prepared(rows, ids, None, threads)
        return self._store.add(prepared, given, kept=prepared.kept)


def index_of_file(
    rows: list[Any], ids: Any, memory: Any, places: Places, *, are_blocks: bool
) -> MoleculeIndex:
    from .describing import Block

    molecules = list(map(Block, rows)) if are_blocks else rows
    store = _store_of(*_prepared(molecules, ids, memory, None, places), memory)
    return index_over(MoleculeIndex, store.snapshot())


def _prepared(
    molecules: Any, ids: Any, memory: Any, threads: int | None, places: Places | None = None
) -> tuple[Prepared, NDArray[Any] | None]:
    """The other arguments are checked first, since the rest takes long."""
    from .building import prepare

    if memory is not None:
        parse_size(memory)
    warn_of_unused_index(molecules, ids)
    given = None if ids is None else id_array(ids)
    return prepare(molecules, given, threads, places), given


def _store_of(prepared: Prepared, ids: NDArray[Any] | None, memory: Any) -> Store:
    from .fingerprints import stamp

    codec = MoleculeCodec(stamp())
    return Store.build(codec, codec.encode(prepared), ids, memory, kept=prepared.kept)
