"""Reads the textbook wording of a subtype definition: "Each Smoker is a Person who smokes"."""

import re
from collections.abc import Iterator
from itertools import product

from ormcore.language.entry.value_phrases import VALUES, read_values
from ormcore.language.readings import fill, spoken_roles
from ormcore.schema.constraints import Condition, SubtypeDefinition
from ormcore.schema.definitions import possible_conditions, takes_values
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at

Alternatives = list[tuple[Condition, ...]]

_SOME = r"(?:(?:an?|some|the|at least one) )"
_AND, _OR = (rf"(,?) {word} (?:(?:who|that|which) )?" for word in ("and", "or"))
_QUOTES = str.maketrans("‘’“”", "''\"\"")
_MOST_ALTERNATIVES = 64


def read_definition(schema: Schema, subtype: str, text: str) -> SubtypeDefinition | None:
    """The definition that a text states; None unless all of it is read, and in only one way."""
    text = " ".join(text.translate(_QUOTES).split()).removesuffix(".")
    for above in schema.lineage(subtype)[1:]:
        opening = re.match(
            rf"(?:\*+ ?)?(?:(?:each|every|an?) )?{_name(schema, subtype)} is "
            rf"(?:by definition |defined as )?{_SOME}?{_name(schema, above)},? (?:who|that|which) ",
            text,
            re.IGNORECASE,
        )
        parser = opening and _Parser(schema, subtype, text[opening.end() :])
        if parser and (found := parser.alternatives()) and not parser.rest:
            # A further supertype that the text leaves out would narrow what it says.
            stated = [{above, *(condition.subject for condition in a)} for a in found]
            known = [{t for named in types for t in schema.lineage(named)} for types in stated]
            if all(types.issuperset(schema.supertypes(subtype)) for types in known):
                return SubtypeDefinition(id="", subtype=subtype, alternatives=tuple(found))
    return None


class _Parser:
    """A recursive-descent parser of conditions joined by "and" and "or". It consumes `rest`."""

    def __init__(self, schema: Schema, subtype: str, text: str) -> None:
        self.rest, self._schema = text, schema
        others = [Condition(subject=above) for above in schema.lineage(subtype)[1:]]
        self._patterns = [
            (pattern, condition)
            for condition in dict.fromkeys([*possible_conditions(schema, subtype), *others])
            for pattern in _patterns(schema, condition, text.casefold())
        ]

    def alternatives(self) -> Alternatives | None:
        """None also where only a guess could tell whether "and" or "or" binds more tightly."""
        found: Alternatives = []
        mixed = bare_or = False
        while terms := self._term():
            while joint := self._take(_AND):
                if (more := self._term()) is None or len(terms) * len(more) > _MOST_ALTERNATIVES:
                    return None
                terms, mixed = [a + b for a, b in product(terms, more)], True
                bare_or |= bool(joint[1] and (found or re.search(_OR, self.rest)))
            found += terms
            if not (joint := self._take(_OR)):
                return None if mixed and bare_or else found
            bare_or |= not joint[1]
        return None

    def _term(self) -> Alternatives | None:
        if self._take(r"\( ?"):
            inner = self.alternatives()
            return inner if self._take(r" ?\)") else None
        by_length: dict[int, set[Condition | None]] = {}
        for pattern, condition in self._patterns:
            if found := re.match(rf"{pattern}(?=$|,? (?:and|or) | ?\))", self.rest, re.IGNORECASE):
                by_length.setdefault(found.end(), set()).add(self._narrowed(condition, found))
        length = max(by_length, default=0)
        longest, *rivals = by_length.get(length) or {None}
        self.rest = self.rest[length:]
        return None if longest is None or rivals else [(longest,)]

    def _narrowed(self, condition: Condition, found: re.Match[str]) -> Condition | None:
        if not (values := found.groupdict().get("values")):
            return Condition(subject=condition.subject)
        ranges = read_values(values, data_type_at(self._schema, condition.value_test.subject))
        return condition.but(ranges=ranges) if ranges else None

    def _take(self, pattern: str) -> re.Match[str] | None:
        if found := re.match(pattern, self.rest, re.IGNORECASE):
            self.rest = self.rest[found.end() :]
        return found


def _patterns(schema: Schema, condition: Condition, text: str) -> Iterator[str]:
    """The ways to word a condition, but for the readings whose words a text plainly lacks."""
    subject, valued = condition.subject, condition.value_test.subject
    values = _values_pattern(schema, valued) if takes_values(schema, condition) else ""
    fact = schema.fact_of.get(subject)
    if fact is None:
        yield f"is {_SOME}?{_name(schema, subject)}{values}"
        return
    marks = {role: chr(0xE000 + at) for at, role in enumerate(fact.role_ids)}  # for private use
    some = chr(0xE000 + len(marks))
    for reading in fact.readings:
        words = fill(reading, marks, {role: some for role in marks if role != subject})
        if not all(word in text for word in re.findall(r"\w+", words.casefold())):
            continue
        leads = spoken_roles(reading)[0] == subject and words.startswith(f"{marks[subject]} ")
        pattern = re.escape(words[2:] if leads else f"is such that {words}")
        pattern = pattern.replace(re.escape(f"{some} "), f"{_SOME}?")
        for role, mark in marks.items():
            name = _name(schema, schema.player[role]) + (values if role == valued else "")
            pattern = pattern.replace(mark, f"that {name}" if role == subject else name)
        yield pattern


def _values_pattern(schema: Schema, valued: str) -> str:
    """What may follow the name of a type to give its values: " 'M'", " that has code = 'M'"."""
    player = schema.player.get(valued, valued)
    names = _name(schema, value_type_of(schema, player) or player)
    if mode := schema.types[player].reference_mode:
        names += f"|{re.escape(mode)}"
    link = (
        rf" (?:(?:that|which) has|with|having) {_SOME}?(?:{names})"
        rf"|,? where the possible values? of that {_name(schema, player)}"
    )
    return rf"(?:(?:{link})?(?: (?:is|are))?(?: (?:of|in|equal to)| ?=)? ?(?P<values>{VALUES}))?"


def _name(schema: Schema, type_id: str) -> str:
    """A pattern for the name of a type, with or without gaps between its words."""
    words = re.findall(r"[^\W_][^\W_A-Z]*|[^\w\s]", schema.name_of(type_id))
    return "[ _]?".join(map(re.escape, words))
