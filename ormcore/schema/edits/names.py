"""The names of object types and fact types."""

import re
import unicodedata

from ormcore.errors import EditError
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema

MAX_NAME_LENGTH = 200


def tidy(text: str) -> str:
    """Typed or pasted text on one line, with single spaces and accents in one spelling."""
    spaced = "".join(
        " " if unicodedata.category(character) in ("Cc", "Cs") else character for character in text
    )
    return " ".join(unicodedata.normalize("NFC", spaced).split())


def type_named(schema: Schema, name: str) -> ObjectType | None:
    """The type with this name, or else with this name in another case."""
    name = tidy(name)
    alike = [
        object_type
        for object_type in schema.object_types
        if tidy(object_type.name).casefold() == name.casefold()
    ]
    return next(
        (candidate for candidate in alike if candidate.name == name), next(iter(alike), None)
    )


def valid_name(text: str) -> str:
    """A typed name in its tidy form, or an EditError if it cannot be a name."""
    name = tidy(text)
    if not name:
        raise EditError("A name cannot be empty.")
    if len(name) > MAX_NAME_LENGTH:
        raise EditError(f"A name has at most {MAX_NAME_LENGTH} characters.")
    if set(name) & set("{}"):
        raise EditError("A name cannot contain { or }.")
    return name


def free_name(schema: Schema, text: str, own_id: str = "") -> str:
    """A typed name for a type, if no other type has it."""
    name = valid_name(text)
    if (other := type_named(schema, name)) and other.id != own_id:
        raise EditError(f"There is already a type called {other.name}.")
    return name


def automatic_name(schema: Schema, fact: FactType) -> str:
    """The name that NORMA gives a fact type, such as CustomerPlacesOrder."""
    names = {role.id: schema.name_of(role.player) if role.player else "" for role in fact.roles}
    text = " ".join(names.values())
    for reading in fact.readings[:1]:
        parts = re.split(r"\{(\d+)\}", reading.text)
        parts[1::2] = [names[reading.roles[int(place)]] for place in parts[1::2]]
        text = " ".join(parts)
    return "".join(word[:1].upper() + word[1:] for word in re.split(r"[\s-]+", text))


def with_names_following(before: Schema, after: Schema) -> Schema:
    """The schema in which a fact type that was named after its reading or its object still is."""

    def named(fact: FactType) -> FactType:
        old = before.facts.get(fact.id)
        if old is None or (
            old is fact and _naming_types(before, old) == _naming_types(after, fact)
        ):
            return fact
        return fact.but(name=_due(after, fact)) if old.name == _due(before, old) else fact

    return after.but(fact_types=tuple(named(fact) for fact in after.fact_types))


def _naming_types(schema: Schema, fact: FactType) -> list[ObjectType | None]:
    """The types on which the name of a fact type can depend."""
    return [schema.objectifier.get(fact.id), *(schema.types.get(r.player) for r in fact.roles)]


def _due(schema: Schema, fact: FactType) -> str:
    nesting = schema.objectifier.get(fact.id)
    return nesting.name if nesting else automatic_name(schema, fact)
