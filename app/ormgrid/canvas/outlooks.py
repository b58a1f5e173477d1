"""How each grid was last seen, so that turning back to its tab finds it as it was left."""

from typing import NamedTuple

from PySide6.QtCore import QPointF

from ormcore.document import GridSpec
from ormgrid.canvas.scene import Arrangement


class Outlook(NamedTuple):
    corner: QPointF
    zoom: float
    arrangement: Arrangement


class Outlooks:
    """A grid has no id. Its name and its root outlast most edits and any move of its tab."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], Outlook | None] = {}

    def keep(self, spec: GridSpec, outlook: Outlook | None) -> None:
        self._kept[spec.name, spec.tree.root.type] = outlook

    def of(self, spec: GridSpec) -> Outlook | None:
        return self._kept.get((spec.name, spec.tree.root.type))
