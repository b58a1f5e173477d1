"""The readings of a fact type, filled in.

A hyphen binds words to a placeholder, so that a quantifier goes before them: with "has given- {1}",
a Person "has some given Name". The rules are NORMA's. A word that ends in a hyphen binds all from
there to the next placeholder, and one that starts with a hyphen after a space binds all back to the
previous one. A doubled hyphen binds and stays, as in "ex-Husband". Any other hyphen is just that,
as in "{1}-compliant".
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from ormcore.language.english import subscripted
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.model import Schema
from ormcore.words import starts_with_verb

PLACE = re.compile(r"\{(\d+)\}")
_BINDS_FORWARD = re.compile(r"(\S*[^\s-])(--?)(?:\s+|$)")
_BINDS_BACK = re.compile(r"\s+(--?)([^\s-]\S*)")


@dataclass(frozen=True, slots=True)
class Slot:
    """A placeholder with the words bound to it, and the free words up to the next one."""

    place: int
    before: str
    after: str
    then: str

    @property
    def bound(self) -> bool:
        return bool(self.before or self.after)


@dataclass(frozen=True, slots=True)
class Template:
    """A reading taken apart: the words before the first placeholder, and then its slots."""

    front: str
    slots: tuple[Slot, ...]


@lru_cache(maxsize=4096)
def template(text: str) -> Template:
    """The text of a reading, taken apart."""
    front, *rest = PLACE.split(text)
    places, gaps = rest[::2], rest[1::2]
    front, before = _bound_forward(front) if places else (front, "")
    slots: list[Slot] = []
    for at, (place, gap) in enumerate(zip(places, gaps, strict=True), start=1):
        after, gap = _bound_back(gap)
        then, following = _bound_forward(gap) if at < len(places) else (gap, "")
        slots.append(Slot(int(place), before, after, _spaced(then, at < len(places))))
        before = following
    return Template(_spaced(front, bool(places)).lstrip(), tuple(slots))


def _bound_forward(gap: str) -> tuple[str, str]:
    found = _BINDS_FORWARD.search(gap)
    if not found:
        return gap, ""
    bound = _BINDS_FORWARD.sub(_joined_forward, gap[found.start() :])
    return gap[: found.start()], bound + " " * bound[-1].isalnum()


def _joined_forward(found: re.Match[str]) -> str:
    return found[1] + ("-" if found[2] == "--" else " ")


def _bound_back(gap: str) -> tuple[str, str]:
    end = max((found.end() for found in _BINDS_BACK.finditer(gap)), default=0)
    bound = _BINDS_BACK.sub(lambda found: ("-" if found[1] == "--" else " ") + found[2], gap[:end])
    return " " * bound[:1].isalnum() + bound, gap[end:]


def _spaced(words: str, before_place: bool) -> str:
    """Free words, kept apart from the placeholders even where the modeller left no space."""
    left = " " if words[:1].isalnum() else ""
    right = " " if before_place and (not words or words[-1].isalnum()) else ""
    return re.sub(r"\s+", " ", left + words + right)


def reading_from(fact: FactType, role: str | None = None) -> Reading:
    """The reading that starts at a role, or else the first one, or else a stand-in."""
    starting = (reading for reading in fact.readings if spoken_roles(reading)[:1] == [role])
    if found := next(starting, None) or next(iter(fact.readings), None):
        return found
    others = " and ".join(f"{{{at}}}" for at in range(1, len(fact.roles)))
    text = f"{{0}} is related to {others}" if others else "{0} has an unnamed property"
    return Reading(roles=fact.role_ids, text=text if fact.roles else "an empty fact type")


def spoken_roles(reading: Reading) -> list[str]:
    """The roles of a reading in the order in which they are said."""
    return [reading.roles[slot.place] for slot in template(reading.text).slots]


def predicate_from(fact: FactType, role: str) -> Reading | None:
    """A reading with the bare player of a role as its subject and a verb next, if there is one."""
    for reading in fact.readings or (reading_from(fact),):
        form = template(reading.text)
        leads = spoken_roles(reading)[:1] == [role] and not form.front and not form.slots[0].bound
        if leads and starts_with_verb(form.slots[0].then):
            return reading
    return None


def fill(
    reading: Reading, terms: Mapping[str, str], quantifiers: Mapping[str, str] | None = None
) -> str:
    """The text of a reading with a term for each role, and without its binding hyphens."""
    form = template(reading.text)
    text = form.front
    for slot in form.slots:
        role = reading.roles[slot.place]
        if quantifier := (quantifiers or {}).get(role):
            if text.endswith(" at "):  # not "lives at at most one"
                quantifier = quantifier.replace("at most", "no more than")
                quantifier = quantifier.replace("at least", "no fewer than")
            text += f"{quantifier} "
        text += slot.before + terms[role] + slot.after + slot.then
    return text.strip()


def player_names(schema: Schema, fact: FactType, numbered: bool = False) -> dict[str, str]:
    """The name of each role's player. Numbering tells apart those that play several roles."""
    names = {role.id: schema.name_of(role.player) if role.player else "?" for role in fact.roles}
    totals, seen = Counter(names.values()), Counter[str]()
    for role in dict.fromkeys([*spoken_roles(reading_from(fact)), *names]) if numbered else ():
        name = names[role]
        seen[name] += 1
        names[role] = subscripted(name, seen[name]) if totals[name] > 1 else name
    return names


def fact_phrase(
    schema: Schema, fact_id: str, role: str | None = None, numbered: bool = False
) -> str:
    """A fact type in words, such as "Customer places Order", from a role where that can be."""
    fact = schema.facts[fact_id]
    return fill(reading_from(fact, role), player_names(schema, fact, numbered))


def title_of(schema: Schema, subject: str) -> str:
    """What an object type or a fact type is called. A rule on nothing has an empty subject."""
    if subject in schema.facts:
        return fact_phrase(schema, subject)
    return schema.name_of(subject) if subject else "Other rules"


def bound_roles(reading: Reading) -> set[str]:
    """The roles to which a hyphen binds words."""
    return {reading.roles[slot.place] for slot in template(reading.text).slots if slot.bound}


def role_phrase(schema: Schema, role: str) -> str:
    """A role in words: "Order in “Customer places Order”". A subtyping counts as a role."""
    if arrow := schema.subtyping.get(role):
        return f"{schema.name_of(arrow.supertype)} as {schema.name_of(arrow.subtype)}"
    fact = schema.fact_of[role]
    name = player_names(schema, fact, numbered=True)[role]
    return f"{name} in “{fact_phrase(schema, fact.id, numbered=True)}”"


def header_phrase(schema: Schema, role: str) -> str:
    """What a header says of a fact type seen from a role: "places", or else the whole phrase."""
    fact = schema.fact_of[role]
    reading = reading_from(fact, role)
    form = template(reading.text)
    if spoken_roles(reading)[:1] == [role] and len(fact.roles) <= 2 and not form.front:
        first, last = form.slots[0], form.slots[-1]
        ends_in_player = len(fact.roles) == 1 or not (last.after + last.then).strip()
        words = fill(reading, dict.fromkeys(fact.role_ids, ""))
        if ends_in_player and not first.bound and words and not words.endswith("-"):
            return words
    return fact_phrase(schema, fact.id, role)
