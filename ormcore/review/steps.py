"""What a review shows at one time. The window reads these without the code that makes them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from ormcore.document import Answer

if TYPE_CHECKING:  # the window needs a scope before its first grid, and no generator
    from ormcore.review.questions.examples.exhibits import Exhibit

Direction = Literal["here", "previous", "next", "open"]
"""Which sheet is wanted: a type's own, one beside it, or the next with an open question."""


class Sheet(NamedTuple):
    """The questions about one object type: those on one fact first, then facts together."""

    type: str
    title: str
    exhibits: tuple[Exhibit, ...]
    more: int  # how many less likely questions are left out, at most
    earlier: tuple[Answer, ...] = ()  # the answers to questions that it no longer has
    partial: bool = False  # whether these are only its first questions


class SheetStep(NamedTuple):
    """A sheet and its place among the others. There is none once every question is answered."""

    sheet: Sheet | None
    number: int
    sheets: int


class QuestionStep(NamedTuple):
    """A question, the place of its sheet, and its own place on that. There is none at the end."""

    exhibit: Exhibit | None
    type: str | None
    number: int
    sheets: int
    done: int
    total: int


class ReviewScope(NamedTuple):
    """By default, the likely questions about the whole schema."""

    grid_only: bool = False  # only what the grid has in view
    everything: bool = False  # the less likely questions too


WHOLE_SCHEMA = ReviewScope()
