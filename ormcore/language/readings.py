"""The readings of a fact type, filled in."""

import re
from collections.abc import Mapping

from ormcore.schema.elements import FactType, Reading
from ormcore.schema.model import Schema

_PLACE = re.compile(r"\{(\d+)\}")


def reading_from(fact: FactType, role: str | None = None) -> Reading:
    """The reading that starts at a role, or else the first one, or else a stand-in."""
    starting = (reading for reading in fact.readings if reading.roles[:1] == (role,))
    if found := next(starting, None) or next(iter(fact.readings), None):
        return found
    others = " and ".join(f"{{{at}}}" for at in range(1, len(fact.roles)))
    text = f"{{0}} is related to {others}" if others else "{0} has the property"
    return Reading(roles=fact.role_ids, text=text)


def fill(reading: Reading, terms: Mapping[str, str]) -> str:
    """The text of a reading with a term for each role, and without its binding hyphens."""
    text = re.sub(r"(?<=[^\s-])-(?=\s|\{)|(?<=[\s}])-(?=[^\s-])", " ", reading.text)
    text = " ".join(text.split())
    return _PLACE.sub(lambda place: terms[reading.roles[int(place[1])]], text)


def fact_phrase(schema: Schema, fact_id: str, role: str | None = None) -> str:
    """A fact type in words, such as "Customer places Order", from a role where that can be."""
    fact = schema.facts[fact_id]
    names = {r.id: schema.name_of(r.player) if r.player else "?" for r in fact.roles}
    return fill(reading_from(fact, role), names)


def header_phrase(schema: Schema, role: str) -> str:
    """What a header says of a fact type seen from a role: "places", or else the whole phrase."""
    fact = schema.fact_of[role]
    reading = reading_from(fact, role)
    text = reading.text.strip()
    plain = text.startswith("{0}") and (len(fact.roles) == 1 or text.endswith("{1}"))
    if reading.roles[0] == role and len(fact.roles) <= 2 and plain:
        return fill(reading, dict.fromkeys(fact.role_ids, "")).strip()
    return fact_phrase(schema, fact.id, role)
