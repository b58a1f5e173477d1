"""The diagram's work for the worker. Each function imports its code when it runs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.diagram.content.model import Content
    from ormcore.diagram.drawing.targets import Drawing


def draw_pages(contents: list[Content], progress: Progress) -> list[Drawing]:
    from ormcore.diagram.drawing.draw import draw_all

    return draw_all(contents, progress)
