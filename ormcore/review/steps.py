"""What a review shows at one time. The window reads these without the code that makes them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from ormcore.document import Answer

if TYPE_CHECKING:  # the window needs a scope before its first grid, and no generator
    from ormcore.review.agenda.lines import Summary
    from ormcore.review.questions.examples.exhibits import Exhibit

Direction = Literal["here", "previous", "next", "open"]
"""Which summary is wanted: a type's own, one beside it, or the next that is not accepted."""


class Sheet(NamedTuple):
    """The questions about one object type: those on one fact first, then facts together."""

    type: str
    title: str
    exhibits: tuple[Exhibit, ...]
    more: int  # how many less likely questions are left out, at most
    earlier: tuple[Answer, ...] = ()  # the answers to questions that it no longer has


class TypeStep(NamedTuple):
    """The summary of a type, and its place. There is none once all types are accepted."""

    summary: Summary | None
    number: int  # 0 for a type that the round does not pass
    types: int


class ReviewScope(NamedTuple):
    """By default, the likely questions about the whole schema."""

    grid_only: bool = False  # only what the grid has in view
    everything: bool = False  # the less likely questions too


WHOLE_SCHEMA = ReviewScope()
