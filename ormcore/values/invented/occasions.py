"""What a date is the date of: a birth, an end or the like, which moves it earlier or later."""

from itertools import pairwise

from ormcore.schema.model import Schema
from ormcore.values.invented.reading_words import reading_words
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.invented.words import Words, theme_of


def occasion_of(theme: Theme | None, said: Words, verbs: Words) -> Theme | None:
    """The first occasion that a theme or some words mention. `verbs` lead up to the date."""
    mentioned = (theme, *map(theme_of, (*said, *map("_".join, pairwise(said)))))
    ending = themes()["end"] if verbs[-1:] == ("to",) else None  # as in "from Date to Date"
    return next((found for found in mentioned if is_occasion(found)), ending)


def shared_occasion(schema: Schema, entity: str | None, naming: str | None) -> Theme | None:
    """The occasion of an entity such as Date(.ymd), where all its fact types speak of that one."""
    played = schema.roles_of(entity) if entity else []
    others = (r.id for r in played if schema.fact_of[r.id] is not schema.fact_of[naming or ""])
    readings = (reading_words(schema, other) for other in others)
    occasions = (
        occasion_of(None, bound + verbs + after, verbs) for bound, after, verbs in readings
    )
    first = next(occasions, None)
    return first if first and all(other is first for other in occasions) else None


def is_occasion(theme: Theme | None) -> bool:
    """Whether a theme moves a date, as a birth or an end does."""
    return theme is not None and "dates" in theme and theme.name != "date"
