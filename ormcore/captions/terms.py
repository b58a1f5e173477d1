"""Values as they stand in a sentence."""

import re

from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.invented.context import reading_words
from ormcore.values.meaning import style_of_type

_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")
_BEFORE_A_TIME = frozenset(["on", "at", "in", "from", "to", "until", "since", "before", "after"])


def value_term(
    view: Schema, value: str, known_as: str, type_id: str, fact: str | None, full: bool
) -> str:
    """An instance of `type_id` by the value that identifies it as a `known_as`.

    >>> from ormcore.schema.elements import ObjectType
    >>> view = Schema(object_types=(ObjectType(id="c", name="Colour", kind="value"),))
    >>> value_term(view, "red", "c", "c", None, full=False)
    "Colour 'red'"
    """
    type_name = view.name_of(type_id)
    known_as = known_as if known_as in view.types else type_id
    value_type = value_type_of(view, known_as) or type_id
    if value.casefold().startswith(f"{type_name} ".casefold()):
        return value
    if style_of_type(view, known_as) == "moment":
        bare = not full and fact in view.facts and _follows_preposition(view, type_id, fact or "")
        return value if bare else f"{type_name} {value}"
    if view.name_of(value_type).casefold().endswith("name") and value_type != type_id:
        return value if value[:1].isupper() and not full else f"{type_name} {value}"
    kind = data_type_of(view, value_type).kind
    quoted = kind == "text" or (kind == "unspecified" and not _NUMBER.fullmatch(value))
    return f"{type_name} '{value}'" if quoted else f"{type_name} {value}"


def _follows_preposition(view: Schema, type_id: str, fact: str) -> bool:
    roles = (role.id for role in view.facts[fact].roles if role.player == type_id)
    leading = [reading_words(view, role)[2] for role in roles]
    return bool(leading) and all(words and words[-1] in _BEFORE_A_TIME for words in leading)
