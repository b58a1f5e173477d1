"""Clues: what the names of a value type, its role and its owner say about its values."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeVar
from zlib import crc32

from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.invented.context import (
    is_occasion,
    occasion_of,
    reading_words,
    sense_of,
    shared_occasion,
)
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.invented.words import Words, form_of, singulars, theme_of, words_of
from ormcore.values.own import named_entity, naming_role

Value = TypeVar("Value")

UUID_WORDS = (("guid",), ("uuid",))
PER_TURN = 4  # the values that a role usually needs
_ASKING = ("is", "has", "can", "was")
_ONLY_TEXTS = {"cues", "values", "kinds"}
_TIMED = {"at": "timestamp", **dict.fromkeys(("on", "from", "since"), "date"), "to": "end"}
_LASTING = re.compile(r".+ed|period|contract|lease|rent|course|term|season|booking|membership")
_POINTING = re.compile(  # "reply to" and "based on" point at something, and not at a time
    r"reply|replies|redirect|forward|ship|bill|deliver|send|pay|link|belongs|refers|reports|applies"
    r"|points|depends|relies|based|derived|inherited|related|addressed"
)
_MOVED = re.compile(
    r"(sent|assigned|copied|imported|moved|forwarded|shipped|billed|delivered|received|linked"
    r"|transferred|issued|sold|bought|redirected) (from|to)"
)
_DOER = re.compile(r"(?!former|proper)\w{4,}(er|or|ee|ant)")  # as in "reporter- Name"


class Clues(NamedTuple):
    """What the model's names say about the values of one role."""

    theme: Theme | None  # what the values are about
    form: str  # "name", "title", "code", "id", "number", "text", or "" where no word says
    sort: bool  # whether they tell sorts of the thing apart, as "Cover Type" does
    nouns: Words  # what they belong to
    occasion: Theme | None  # a birth, an end or the like, which moves a date
    identifies: bool = False
    within: bool = False  # whether they identify only together with something else
    extreme: int = 0  # -1 for a minimum, 1 for a maximum
    has_unit: bool = False  # whether they are the kg of Mass(kg:)
    turn: int = 0  # how many roles beside this one draw on the same list before it

    @property
    def seed(self) -> int:
        """The same for one thing in every process, and mostly different for another."""
        return crc32(" ".join(self.nouns).encode())

    def turned(self, values: list[Value]) -> list[Value]:
        """A list of values, rotated to start at those for this role."""
        start = self.turn * PER_TURN % len(values) if values else 0
        return values[start:] + values[:start]


def clues_for(schema: Schema, value_type: str, role: str | None) -> Clues:
    """The clues for the values that play a role, or else for those of the type as such.

    The role may also be that of an entity which the values identify, such as a Date(.ymd).
    """
    return _cached_clues(schema, (value_type, role))


@cached_per_structure
def _cached_clues(schema: Schema, subject: tuple[str, str | None]) -> Clues:
    value_type, role = subject
    if role is None or role not in schema.fact_of or not schema.fact_of[role].complete:
        return _clues(schema, value_type, _only_identifying_role(schema, value_type))
    if schema.types[schema.player[role]].kind == "value":
        return _clues(schema, value_type, role)
    clues = clues_for(schema, value_type, naming_role(schema, schema.player[role]))
    before, after, verbs = reading_words(schema, role)
    said = (*words_of(schema.roles[role].name), *before, *after, *verbs)
    occasion = occasion_of(clues.theme, said, verbs) or clues.occasion
    return clues._replace(occasion=occasion, extreme=_extreme(said))


def _clues(schema: Schema, value_type: str, role: str | None) -> Clues:
    own = words_of(schema.types[value_type].name)
    before, after, verbs = reading_words(schema, role) if role else ((), (), ())
    role_name = words_of(schema.roles[role].name) if role else ()
    entity = named_entity(schema, role)
    owner = entity or _other_player(schema, role)
    keys = _keys(schema, role)
    phrase = (*role_name, *before, *own)
    form = _form(own) or _form(phrase)
    telling = own if _form(own) or _nouns(own) else role_name or before
    labels = bool(keys) or schema.types[value_type].data_type.kind == "text"
    if form == "number" and not entity and _is_count(telling, after, labels):
        return Clues(_counted(telling), "", False, _nouns(telling), None, extreme=_extreme(phrase))
    theme, nouns = _topic(phrase), _nouns(phrase)
    if theme and "values" in theme and own and not form_of(own[-1]):
        form = ""  # an Identity Email is an address, and no id
    sort = _has_form(phrase, "kind") and (bool(nouns) or not theme)  # a sort code is no sort
    if not theme and form == "name" and not _nouns(own) and nouns and _DOER.fullmatch(nouns[-1]):
        theme = themes()["person"]
    for inherited in schema.lineage(value_type)[1:]:
        above = words_of(schema.types[inherited].name)
        theme, form = theme or _topic(above), form or _form(above)
    names_owner = owner and nouns and {*nouns} <= {*words_of(schema.name_of(owner))}
    about = owner if names_owner else entity  # Event has Event Name
    if entity and not form and not sort:
        theme = _theme_of_the_thing_itself(schema, entity) or theme
    if (
        owner
        and not theme
        and own[-1:] not in UUID_WORDS
        and (entity or (not _nouns(own) and (form or sort)))
    ):
        holder = words_of(schema.types[owner].name)
        theme = _theme_of_owner(schema, owner, own)
        about, nouns, sort = owner, _nouns(holder) or holder, sort or _has_form(holder, "kind")
    measured = _measured(schema, entity, own) if entity and not form and not sort else ()
    roles = [played.id for played in schema.roles_of(about)] if about else [role] if role else []
    if (measured or nouns) and (sense := sense_of(schema, measured or nouns, roles)):
        theme = sense
    elif measured:
        theme = _theme_in_unit(measured, own) or theme
    said = (*phrase, *after, *verbs, *_nesting(schema, role))
    occasion = occasion_of(theme, said, verbs) or shared_occasion(schema, entity, role)
    within = bool(keys) and min(keys) > 1
    identifies, has_unit = bool(entity and not measured), bool(measured and _nouns(own))
    return Clues(
        theme, form, sort, nouns or own, occasion, identifies, within, _extreme(said), has_unit
    )


def _extreme(words: Words) -> int:
    lowest, highest = (themes()["extremes"].words(end) for end in ("lowest", "highest"))
    return (not highest.isdisjoint(words)) - (not lowest.isdisjoint(words))


def _theme_of_the_thing_itself(schema: Schema, entity: str) -> Theme | None:
    """The theme of an entity that is a text or a time by nature: URL(.location) is no place."""
    theme = _topic(words_of(schema.types[entity].name))
    if theme and "holds" in theme:
        return None if is_occasion(theme) else theme
    return theme if theme and "values" in theme and theme.lists.keys() <= _ONLY_TEXTS else None


def _measured(schema: Schema, entity: str, own: Words) -> Words:
    """What is measured, where a reference mode is a unit: "height" in Height(m)."""
    holder, unit = _nouns(words_of(schema.types[entity].name)), _topic(own)
    is_unit = "amounts" in unit if unit else own[-1:] == ("value",)
    return holder if is_unit and set(holder).isdisjoint(own) else ()


def _theme_in_unit(measured: Words, unit: Words) -> Theme | None:
    """A salary in dollars is a salary, but a height in metres has a theme of its own."""
    theme = _topic(measured)
    usual = theme if theme and "amounts" in theme and "holds" not in theme else None
    return theme_of("_".join((measured[-1], *_nouns(unit)))) or usual


def _has_form(words: Words, form: str) -> bool:
    return any(form_of(word) == form for word in words)


def _form(words: Words) -> str:
    forms = [form for word in words if (form := form_of(word)) not in ("", "kind", "plain")]
    return "id" if forms[-2:] == ["id", "number"] else forms[-1] if forms else ""


def _nouns(words: Words) -> Words:
    return tuple(word for word in dict.fromkeys(words) if not form_of(word))


@lru_cache(maxsize=4096)
def _topic(words: Words) -> Theme | None:
    """The theme of the head noun alone: a customer segment is no customer."""
    heads = [at for at, word in enumerate(words) if not form_of(word)]
    if not heads:
        return theme_of("_".join(words)) if len(words) == 2 else None
    if words[0] in _ASKING and len(words) > 1:
        return themes()["yes-no"]
    head = heads[-1]
    pairs = (words[head : head + 2], words[max(head - 1, 0) : head + 1])
    paired = (theme_of("_".join(pair)) for pair in pairs if len(pair) == 2)
    initial = len(words[head]) == 1 and words[head].isascii() and len(heads) > 1  # as in Age(.y)
    theme = next(filter(None, paired), None) or (None if initial else theme_of(words[head]))
    if theme and "dates" in theme and "holds" not in theme:  # a mere occasion, as in "date joined"
        return _topic_by_pattern(words) or theme
    return theme or _topic_by_pattern(words)


def _topic_by_pattern(words: Words) -> Theme | None:
    """For names whose head is not last: "created at", "prix unitaire"."""
    if len(words) < 2:
        return None
    if words[-1] in _TIMED:
        if _POINTING.fullmatch(words[-2]) or _MOVED.fullmatch(" ".join(words[-2:])):
            return None
        thing = _topic(words[:-1]) if words[-1] in ("from", "to") else None
        if thing and "dates" not in thing and not _LASTING.fullmatch(words[-2]):
            return thing  # "email from" is an address, and "price to" an amount
        return themes()[_TIMED[words[-1]]]
    first = theme_of(words[0])
    measure = first and "amounts" in first and not {"names", "values", "kinds"} & {*first.lists}
    return first if measure and not _form(words) else None


def _theme_of_owner(schema: Schema, owner: str, own: Words) -> Theme | None:
    holders = [schema.types[type_id] for type_id in schema.lineage(owner)]
    for holder in holders:
        if theme := _topic(words_of(holder.name) + (() if _nouns(own) else own)):
            return theme
    return themes()["person"] if any(holder.personal for holder in holders) else None


def _is_count(own: Words, after: Words, labels: bool) -> bool:
    """Whether a number says how many, as in "Nr Seats" or "is for Number of seats"."""
    nouns = _nouns(own)
    if nouns:
        return form_of(own[0]) == "number" and ("of" in own or own[-1].endswith("s"))
    return not _has_form(own, "id") and (after[:1] == ("of",) or not labels)


def _counted(own: Words) -> Theme:
    counts = (theme_of(f"{word}_count") for word in singulars(own[-1]))
    if usual := next(filter(None, counts), None):
        return usual
    theme = theme_of(own[-1])
    return theme if theme and "unit" in theme else themes()["quantity"]


def _only_identifying_role(schema: Schema, value_type: str) -> str | None:
    naming = [role.id for role in schema.roles_of(value_type) if named_entity(schema, role.id)]
    return naming[0] if len(naming) == 1 else None


def _other_player(schema: Schema, role: str | None) -> str | None:
    others = [r.player for r in schema.fact_of[role].roles if r.id != role] if role else []
    return others[0] if len(others) == 1 else None


def _keys(schema: Schema, role: str | None) -> list[int]:
    """The widths of the preferred identifiers that a role is part of."""
    fact = schema.fact_of.get(role or "")
    if fact is None:
        return []
    owners = [other.player for other in fact.roles if other.id != role]
    owners += [schema.objectifier[fact.id].id] if fact.id in schema.objectifier else []
    schemes = filter(None, (ref_sch(schema, owner) for owner in owners))
    return [len(s.parts) for s in schemes if s.kind == "pairs" and role in (p.far for p in s.parts)]


def _nesting(schema: Schema, role: str | None) -> Iterator[str]:
    if other := _other_player(schema, role):
        yield from words_of(schema.types[other].name)
