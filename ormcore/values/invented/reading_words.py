"""The words that a reading puts around the player of a role."""

import re

from ormcore.schema.model import Schema
from ormcore.values.invented.words import Words, words_of


def reading_words(schema: Schema, role: str) -> tuple[Words, Words, Words]:
    """The adjectives bound to a role's player, the words after it, and the words before it."""
    for reading in schema.fact_of[role].readings:
        if role in reading.roles:
            left, _, right = reading.text.partition(f"{{{reading.roles.index(role)}}}")
            left, right = left.rpartition("}")[2], right.partition("{")[0]
            bound = re.search(r"\S+-(\s.*)?$", left)
            if left.strip():
                after = tuple(right.lower().split())
                return words_of(bound[0]) if bound else (), after, tuple(left.lower().split())
    return (), (), ()
