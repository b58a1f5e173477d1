"""What the words around a role say of it: its player's name, its own name and its reading."""

from collections.abc import Iterable
from typing import NamedTuple

from ormcore.language.readings import fact_phrase
from ormcore.review.ranking.vocabulary import LATER, SIZES, TIME_WORDS, event_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.invented.context import reading_words
from ormcore.values.invented.words import Words, theme_of, words_of
from ormcore.words import split_words

NAMES = frozenset({"name", "title"})
NUMBERS = frozenset({"nr", "no", "num", "number", "code", "id", "identifier", "reference", "ref"})
PLACES = frozenset({"sequence", "seq", "ordinal", "position", "rank", "version", "slug", "label"})
PERSONAL = frozenset({"first", "last", "given", "family", "full", "sur", "middle", "maiden"})
SORTS = frozenset({"type", "kind", "category", "class", "status", "address"})  # they only describe
_EMPTY = frozenset({"has", "have", "had", "was", "were", "are", "been", "a", "an", "the", "of"})
_OWNING = frozenset({"belongs", "part", "owned", "placed", "made", "issued", "within"})
_CONTAINING = frozenset({"contains", "places", "comprises", "consists"})
_SHORTEST_STEM = 4
_IRREGULAR = {"paid": "paym", "born": "birth", "died": "death", "dead": "death", "sold": "sale"}


class Naming(NamedTuple):
    """The words for a role, in lower case. For Date in "Person was born on actual- Date":"""

    noun: Words  # actual, date
    verb: Words  # was, born, on

    @property
    def head(self) -> str:
        return self.noun[-1] if self.noun else ""

    @property
    def words(self) -> frozenset[str]:
        return frozenset((*self.noun, *self.verb)) - _EMPTY


@cached_per_structure
def naming(schema: Schema, role: str) -> Naming:
    """The words for a role. Those for a unary's role, or for a subtyping, are all verb."""
    if arrow := schema.subtyping.get(role):
        return Naming((), lower_words(schema.name_of(arrow.subtype)))
    fact, player = schema.fact_of[role], schema.name_of(schema.player[role])
    if not fact.roles[1:]:
        return Naming(
            (), lower_words(fact.readings[0].text.replace("{0}", " ") if fact.readings else "")
        )
    before, _, verb = reading_words(schema, role)
    digits = (word for word in split_words(player) if word.isdigit())
    noun = (*digits, *words_of(schema.roles[role].name), *before, *words_of(player))
    free = (word for word in lower_words(" ".join(verb)) if word not in before)
    return Naming(tuple(dict.fromkeys(noun[::-1]))[::-1], tuple(free))


def lower_words(text: str) -> Words:
    return tuple(word.lower() for word in split_words(text))


def quoted(schema: Schema, role: str) -> str:
    """The fact type of a role in quotation marks, or the subtype of a subtyping."""
    if arrow := schema.subtyping.get(role):
        return schema.name_of(arrow.subtype)
    return f"“{fact_phrase(schema, schema.fact_of[role].id)}”"


def stems(words: Iterable[str]) -> set[str]:
    """The stems of the words that could name an event, such as "cancel" for "cancelled"."""
    plain = tuple(_IRREGULAR.get(w, w) for w in words if w not in _EMPTY and w not in TIME_WORDS)
    return {stem for stem in event_of(plain) if len(stem) >= _SHORTEST_STEM}


def speaks_of(schema: Schema, role: str, wanted: set[str]) -> bool:
    """Whether the words for a role have all of some stems, as Cancellation Reason has "cancel"."""
    own = stems(naming(schema, role).words)
    return bool(wanted) and all(any(word.startswith(stem) for word in own) for stem in wanted)


def comes_before(schema: Schema, first: str, second: str) -> bool:
    """Whether the words for two roles put one first, as with a start and an end."""
    one, other = naming(schema, first).words, naming(schema, second).words
    return any(
        not (other - one).isdisjoint(LATER[word].split()) for word in one - other if word in LATER
    )


def is_limit(schema: Schema, role: str) -> bool:
    return not SIZES.isdisjoint(naming(schema, role).words)


def is_person(schema: Schema, type_id: str) -> bool:
    """Whether the instances of a type are people, who may well share a name."""
    kinds = [schema.types[above] for above in schema.lineage(type_id)]
    themes = (theme_of(word) for kind in kinds for word in words_of(kind.name)[-1:])
    return any(kind.personal for kind in kinds) or any(t and t.name == "person" for t in themes)


def is_owner(schema: Schema, far: str, near: str) -> bool:
    """Whether a binary reads as if the player of `near` belonged to that of `far`."""
    verb, back = naming(schema, far).verb, naming(schema, near).verb
    if not SORTS.isdisjoint((naming(schema, far).head, naming(schema, near).head)):
        return False
    placed = verb in (("is", "in"), ("is", "on"), ("is", "of"), ("is", "for"))
    owned = not _OWNING.isdisjoint(verb) and verb[-1] not in ("at", "on")
    return placed or owned or not _CONTAINING.isdisjoint(back)
