"""Names for instances whose own name is not in view."""

import re
from collections.abc import Iterator
from itertools import islice

from ormcore.captions.name_facts import NameFact, name_facts
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import restrictions
from ormcore.values.invented.clues import clues_for
from ormcore.values.invented.styles import style_of
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.invented.words import theme_of, words_of
from ormcore.values.own import own_values
from ormcore.values.replacements import permutation, stated_replacements
from ormcore.values.supply import gen_inst

_IS_A = r"\{0\} is (?:an? )?(\w+)"
_MOST = 200  # names on offer; further instances get handles


def fitting_names(
    schema: Schema, types: tuple[str, ...], unaries: tuple[str, ...]
) -> Iterator[str]:
    """Names for an instance of these types, best first; none if the model gives no clue.

    They are those that its name fact would show, or else those of a person, firm, place or product.
    One of its `unaries` may say which, as "Party is a company" does.
    """
    if fact := name_fact_drawn_on(schema, types):
        value_type = value_type_of(schema, schema.player[fact.far]) or ""
        return islice(gen_inst(schema, value_type, restrictions(schema, fact.far), fact.far), _MOST)
    theme = proper_name_theme(schema, types)
    if theme is themes()["person"]:
        readings = (reading.text for unary in unaries for reading in schema.facts[unary].readings)
        said = (found[1] for text in readings if (found := re.fullmatch(_IS_A, text.lower())))
        theme = next((sort for sort in map(theme_of, said) if sort and "proper" in sort), theme)
    typed = permutation(stated_replacements(schema, types[0])) if theme else {}
    return (typed.get(name, name) for name in islice(theme.values("names") if theme else (), _MOST))


@cached_per_structure
def name_fact_drawn_on(schema: Schema, types: tuple[str, ...]) -> NameFact | None:
    """The name fact whose values serve as names while it is out of view."""
    usable = (
        fact
        for fact in name_facts(schema, _most_specific_first(schema, types))
        if fact.part != "other"
    )
    return next((fact for fact in usable if _has_real_names(schema, fact.far)), None)


def _most_specific_first(schema: Schema, types: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted(types, key=lambda type_id: -len(schema.lineage(type_id))))


def _has_real_names(schema: Schema, role: str) -> bool:
    value_type = value_type_of(schema, schema.player[role]) or ""
    style = style_of(clues_for(schema, value_type, role), data_type_of(schema, value_type))
    return style in ("name", "words") or any(own_values(schema, value_type, role))


@cached_per_structure
def proper_name_theme(schema: Schema, types: tuple[str, ...]) -> Theme | None:
    """The theme of people, firms, places or products that an instance of some types is one of.

    The most specific type decides, but a Contractor that is a Company is no person.
    """
    person = themes()["person"]
    names = map(schema.name_of, _most_specific_first(schema, types))
    heads = [word for name in names for word in words_of(name)[-1:]]
    found = [theme for head in heads if (theme := theme_of(head)) and "proper" in theme]
    if any(schema.types[type_id].personal for type_id in types):
        found.append(person)
    return min(found, key=lambda theme: theme is person, default=None)
