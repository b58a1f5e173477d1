"""How each grid was last seen, so that turning back to its tab finds it as it was left."""

from typing import NamedTuple

from PySide6.QtCore import QPointF

from ormcore.document import GridSpec
from ormgrid.canvas.scene import Arrangement


class ViewState(NamedTuple):
    """What part of a grid was in sight, and where its tables stood."""

    corner: QPointF
    zoom: float
    arrangement: Arrangement


class ViewStates:
    """The state of each grid, by its name and its root, which outlast most edits and moves."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], ViewState | None] = {}

    def keep(self, spec: GridSpec, view_state: ViewState | None) -> None:
        self._kept[spec.name, spec.tree.root.type] = view_state

    def of(self, spec: GridSpec) -> ViewState | None:
        return self._kept.get((spec.name, spec.tree.root.type))
