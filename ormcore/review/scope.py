"""How much of a schema a review covers."""

from typing import NamedTuple


class ReviewScope(NamedTuple):
    """By default, the likely questions about the whole schema."""

    grid_only: bool = False  # only what the grid has in view
    everything: bool = False  # the less likely questions too


WHOLE_SCHEMA = ReviewScope()
