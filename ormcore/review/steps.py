"""What a review shows at one time. The window reads these without the code that makes them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:  # the window starts without the generator
    from ormcore.review.agenda.lines import Summary

Direction = Literal["here", "previous", "next", "open"]
"""Which summary is wanted: a type's own, one beside it, or the next that is not accepted."""


class TypeStep(NamedTuple):
    """The summary of a type, and its place. There is none once all types are accepted."""

    summary: Summary | None
    number: int  # 0 for a type that the round does not pass
    types: int
