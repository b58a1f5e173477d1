"""A reading of a known fact type as text to edit: "Person₁ is parent of Person₂"."""

import re
import unicodedata

from ormcore.errors import ParseError
from ormcore.language.entry.quantifiers import quantifier_at
from ormcore.language.entry.scanner import is_boundary
from ormcore.language.readings import PLACE, player_names
from ormcore.schema.elements import Reading
from ormcore.schema.model import Schema


def reading_text(schema: Schema, fact_id: str, reading: Reading) -> str:
    """A reading with its players' names in place, and with its binding hyphens."""
    names = player_names(schema, schema.facts[fact_id], numbered=True)
    return PLACE.sub(lambda place: names[reading.roles[int(place[1])]], reading.text)


def parse_reading(schema: Schema, fact_id: str, line: str) -> Reading:
    """The reading that names each player once. A subscript may be typed as a plain digit."""
    names = player_names(schema, schema.facts[fact_id], numbered=True)
    if brace := re.search("[{}]", line):
        raise ParseError("A reading cannot contain { or }.", *brace.span())
    spans: dict[str, tuple[int, int]] = {}
    for role in sorted(names, key=lambda role_id: -len(names[role_id])):
        spans[role] = _span_of(line, names[role], list(spans.values()))
    _refuse_counts(line, [start for start, _ in spans.values()])
    roles = sorted(spans, key=spans.__getitem__)
    text = line
    for place, role in reversed(list(enumerate(roles))):
        start, end = spans[role]
        text = f"{text[:start]}{{{place}}}{text[end:]}"
    if not any(character.isalnum() for character in PLACE.sub("", text)):
        raise ParseError("A reading needs words besides its types.", 0, len(line))
    return Reading(roles=tuple(roles), text=text)


def _refuse_counts(line: str, names: list[int]) -> None:
    for word in re.finditer(r"\w+", line):
        count = quantifier_at(line, word.start())
        if count and not count.plain and len(line) - len(line[count.end :].lstrip()) in names:
            cause = "A count is a constraint. Type the line in “Add a fact type” to set it."
            raise ParseError(cause, count.start, count.end)


def _span_of(line: str, name: str, taken: list[tuple[int, int]]) -> tuple[int, int]:
    spellings = "|".join(
        re.escape(spelling) for spelling in (name, unicodedata.normalize("NFKC", name))
    )
    spans = [
        found.span()
        for found in re.finditer(spellings, line)
        if is_boundary(line, found.start()) and is_boundary(line, found.end())
        if not any(start < found.end() and found.start() < end for start, end in taken)
    ]
    if not spans:
        raise ParseError(f"The reading must name {name}.", 0, len(line))
    if len(spans) > 1:
        raise ParseError(f"The reading names {name} twice.", *spans[1])
    return spans[0]
