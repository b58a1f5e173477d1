"""Reads the textbook wording of a subtype definition: "Each Smoker is a Person who smokes"."""

import re
from collections.abc import Iterator

from ormcore.language.readings import fill, spoken_roles
from ormcore.schema.constraints import Condition, Conditional, Has, ValueRange, definition
from ormcore.schema.constraints.conditions import Test, all_of, any_of, evaluate
from ormcore.schema.elements import DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import possible_conditions, takes_values
from ormcore.values.domains.data_types import canonical, data_type_at
from ormcore.words import split_words

_SOME = r"(?:(?:an?|some|the|at least one) )"
_AND, _OR = (rf"(,?) {word} (?:(?:who|that|which) )?" for word in ("and", "or"))
_QUOTES = str.maketrans("‘’“”", "''\"\"")

# Values and ranges in words: 'F', at least 65, from 13 to 19, {1, 2}.
_VALUE = (
    r"""(?:'[^']*'|"[^"]*"|[-+]?\d+(?:[.:-]\d+)*(?: \d\d(?::\d\d)+)?(?!\w)|true\b|false\b"""
    r"|(?-i:(?!AND\b|OR\b)[A-Z]{1,3}\b))"
)
_ABOVE = "(?:>|above|after|over|(?:greater|more) than)"
_BELOW = "(?:<|below|before|under|(?:less|fewer) than)"
_FROM = "(?:>=|≥|at least|on or after|greater than or equal to)"
_UP_TO = "(?:<=|≤|at most|up to|on or before|less than or equal to)"
_RANGE = (
    rf"(?:(?:{_FROM}|({_ABOVE})) ?({_VALUE})(?: and (?:{_UP_TO}|({_BELOW})) ?({_VALUE}))?"
    rf"|(?:{_UP_TO}|({_BELOW})) ?({_VALUE})"
    rf"|(?:from |between )?({_VALUE})(?: to | ?\.\. ?)({_VALUE})|between ({_VALUE}) and ({_VALUE})"
    rf"|({_VALUE})(?: or (?:(more|over|above)|(less|under|below))\b(?! than| \d))?)"
)
_ITEM = re.sub(r"\((?!\?)", "(?:", _RANGE)
_VALUES = rf"(?:[{{(] ?{_ITEM}(?:, ?{_ITEM})* ?[}})]|{_ITEM}(?:(?:,? or|,) {_ITEM})*)"
"""A pattern without groups, for a list that `_read_values` can read."""


def read_definition(schema: Schema, subtype: str, text: str) -> Conditional | None:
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
        if parser and (found := parser.condition()) and not parser.rest:
            # A further supertype that the text leaves out would narrow what it says.
            further = set(schema.supertypes(subtype)) - set(schema.lineage(above))
            if all(_asks_for(schema, found, supertype) for supertype in further):
                return definition(subtype, found)
    return None


def _asks_for(schema: Schema, condition: Condition, type_id: str) -> bool:
    """Whether each way to meet a condition names a type, or a subtype of it."""

    def names(test: Test) -> bool:
        return test.kind == "has" and type_id in schema.lineage(test.subject)

    return evaluate(condition, names, any, all, lambda _: False)


class _Parser:
    """A recursive-descent parser of conditions joined by "and" and "or". It consumes `rest`."""

    def __init__(self, schema: Schema, subtype: str, text: str) -> None:
        self.rest, self._schema = text, schema
        others = [Has(subject=above) for above in schema.lineage(subtype)[1:]]
        self._patterns = [
            (pattern, condition)
            for condition in dict.fromkeys([*possible_conditions(schema, subtype), *others])
            for pattern in _patterns(schema, condition, text.casefold())
        ]

    def condition(self) -> Condition | None:
        """None also where only a guess could tell whether "and" or "or" binds more tightly."""
        found: list[Condition] = []
        mixed = bare_or = False
        while terms := self._term():
            while joint := self._take(_AND):
                if (more := self._term()) is None:
                    return None
                terms, mixed = all_of([terms, more]), True
                bare_or |= bool(joint[1] and (found or re.search(_OR, self.rest)))
            found.append(terms)
            if not (joint := self._take(_OR)):
                return None if mixed and bare_or else any_of(found)
            bare_or |= not joint[1]
        return None

    def _term(self) -> Condition | None:
        if self._take(r"\( ?"):
            inner = self.condition()
            return inner if self._take(r" ?\)") else None
        by_length: dict[int, set[Has | None]] = {}
        for pattern, condition in self._patterns:
            if found := re.match(rf"{pattern}(?=$|,? (?:and|or) | ?\))", self.rest, re.IGNORECASE):
                by_length.setdefault(found.end(), set()).add(self._narrowed(condition, found))
        length = max(by_length, default=0)
        longest, *rivals = by_length.get(length) or {None}
        self.rest = self.rest[length:]
        return None if rivals else longest

    def _narrowed(self, condition: Has, found: re.Match[str]) -> Has | None:
        if not (values := found.groupdict().get("values")):
            return Has(subject=condition.subject)
        ranges = _read_values(values, data_type_at(self._schema, condition.valued))
        return condition.but(ranges=ranges) if ranges else None

    def _take(self, pattern: str) -> re.Match[str] | None:
        if found := re.match(pattern, self.rest, re.IGNORECASE):
            self.rest = self.rest[found.end() :]
        return found


def _patterns(schema: Schema, condition: Has, text: str) -> Iterator[str]:
    """The ways to word a condition, but for the readings whose words a text plainly lacks."""
    subject, valued = condition.subject, condition.valued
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
    return rf"(?:(?:{link})?(?: (?:is|are))?(?: (?:of|in|equal to)| ?=)? ?(?P<values>{_VALUES}))?"


def _name(schema: Schema, type_id: str) -> str:
    """A pattern for the name of a type, with or without gaps between its words."""
    words = split_words(name := schema.name_of(type_id)) or (name,)
    spaced = "[ _-]?".join(map(re.escape, words))
    return f"(?:{re.escape(name)}|{spaced})"


def _read_values(text: str, data_type: DataType) -> tuple[ValueRange, ...] | None:
    """The ranges in a text that matches `_VALUES`; None if the data type lacks one of the bounds.

    >>> [(r.low, r.high) for r in _read_values("3, 5 to 7 or at least 9", DataType(kind="integer"))]
    [('3', '3'), ('5', '7'), ('9', None)]
    """
    ranges: list[ValueRange] = []
    for item in re.finditer(_RANGE, text, re.IGNORECASE):
        above, low, below, high, only_below, only_high, *pairs, single, more, less = item.groups()
        low = low or pairs[0] or pairs[2] or (None if less else single)
        high = high or only_high or pairs[1] or pairs[3] or (None if more else single)
        ends = [end and canonical(data_type, _unquoted(end)) for end in (low, high)]
        if (low and not ends[0]) or (high and not ends[1]):
            return None
        low_open, high_open = bool(above), bool(below or only_below)
        ranges.append(ValueRange(low=ends[0], high=ends[1], low_open=low_open, high_open=high_open))
    return tuple(ranges)


def _unquoted(value: str) -> str:
    return value[1:-1] if value[0] in "'\"" else value
