"""Naming the rows that match, which the paper's query algorithms do not do."""

from collections.abc import Sequence

import numpy as np

from ._advice import Advice, Rows
from ._arguments import Bits
from ._tables import CandidateLists, SparseBitmap


class Reporting:
    """For an advice string σ that is made of a bitmap, lists and perhaps parts."""

    _t: int
    _sparse: SparseBitmap
    _lists: CandidateLists

    @property
    def rows(self) -> Rows:
        return self._sparse.rows

    @property
    def pieces(self) -> Sequence[SparseBitmap | CandidateLists]:
        return [self._sparse, self._lists]

    @property
    def parts(self) -> Sequence[tuple[Bits, Advice]]:
        return []

    def candidates(self, q: Bits) -> Rows:
        if np.count_nonzero(q) >= self._t:
            own = [self._lists.candidates(q)]
        else:
            # A sparse query has no list of its own. Read those that extend it, unless a scan is shorter.
            scan, unlisted = self._sparse.candidates(q), self._sparse.unlisted
            lists = self._lists.extending(q, budget=len(scan) - len(unlisted))
            if lists is None:
                return scan
            own = [unlisted, np.unique(np.concatenate(lists))]
        in_parts = [sigma_j.candidates(q[outside_C_j]) for outside_C_j, sigma_j in self.parts]
        return np.concatenate(own + in_parts)
