"""Typing over a caption."""

from ormcore.captions.assignment import Captions
from ormcore.captions.names import name_fact_drawn_on
from ormcore.errors import EditError
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.domain import restrictions
from ormcore.values.entry.editing import replace_value, typed_value
from ormcore.values.entry.refusals import refuse_unfit, tidy
from ormcore.values.own import stated_replacements, swapped, with_replacements


def editable_text(captions: Captions, key: str) -> str:
    """What an editor on an instance's cell starts with: its name, or else its identifying value."""
    caption = captions[key]
    if caption.kind == "name":
        return caption.name
    value = captions.population.value_of(captions.view, key, caption.type)
    if value is None:
        raise EditError(f"No single value names this {captions.view.name_of(caption.type)}.")
    return value


def change_caption(schema: Schema, captions: Captions, key: str, text: str) -> Schema:
    """The schema in which an instance reads as a typed text. Raises EditError if it cannot.

    Over a name, the text is a new name, unless it has no letter. Anything else is a new identifier.
    """
    caption, population, text = captions[key], captions.population, tidy(text)
    if caption.kind != "name" or not any(letter.isalpha() for letter in text):
        return replace_value(schema, population, caption.type, key, text)
    if text == caption.name:
        return schema
    if caption.facts:
        return _change_name_in_view(schema, captions, key, text)
    if any(text == other.name for other in captions.by_key.values()):
        raise EditError(f"“{text}” is already in this grid.")
    holder = caption.type
    types = tuple(type_id for type_id, keys in population.instances.items() if key in keys)
    if fact := name_fact_drawn_on(schema, types):
        holder = value_type_of(schema, schema.player[fact.far]) or holder
        text = typed_value(schema, holder, text)
        refuse_unfit(schema, holder, restrictions(schema, fact.far), text)
    replacements = swapped(stated_replacements(schema, holder), caption.name, text)
    return with_replacements(schema, holder, replacements)


def _change_name_in_view(schema: Schema, captions: Captions, key: str, text: str) -> Schema:
    fact, *others = (schema.facts[fact_id] for fact_id in captions[key].facts)
    if others:
        raise EditError("This name has two parts. Change each in its own column.")
    row = next(row for row in captions.population.facts[fact.id] if key in row)
    far = 1 - row.index(key)
    return replace_value(schema, captions.population, fact.roles[far].player, row[far], text)
