"""The words that count a type in a typed line, such as "exactly one", and the rules they state."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from ormcore.errors import EditError, ParseError
from ormcore.schema.constraints import Frequency, Mandatory, Uniqueness
from ormcore.schema.edits.constraints import add_constraint, remove_constraint, toggle_uniqueness
from ormcore.schema.model import Schema

NUMBERS = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
    "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen",
    "nineteen", "twenty",
]  # fmt: skip
_N = rf"(\d{{1,3}}(?:,\d{{3}}){{1,2}}|\d{{1,9}}|{'|'.join(NUMBERS)})"
_FROM = f"(?:at least|(?:no|not) (?:fewer|less) than|a minimum of) {_N}"
_UP_TO = f"(?:at most|up to|(?:no|not) more than|a maximum of) {_N}"


@dataclass(frozen=True, slots=True)
class Quantifier:
    """How many instances of one type go with the others in a fact.

    A bound that the words leave open is None, and changes no constraint.
    """

    low: int | None = None
    high: int | None = None
    unlimited: bool = False  # "any number of" says that there is no upper bound
    each: bool = False  # it counts nothing, and names the type that the rule is about
    plain: bool = False  # "a" and "some" are everyday words as well
    gapped: bool = False  # "2 or 4" is no one range
    optional: bool = False  # after "may" or "can", having none is fine too
    start: int = 0
    end: int = 0

    @property
    def counts(self) -> bool:
        return self.low is not None or self.high is not None or self.unlimited

    @property
    def takes_plural(self) -> bool:
        return not self.each and (self.unlimited or (self.high or 2) > 1)


_FORMS: list[tuple[str, Callable[..., Quantifier]]] = [
    (f"{_FROM},? (?:and|but) {_UP_TO}", lambda low, high: Quantifier(low, high)),
    (f"{_UP_TO},? (?:and|but) {_FROM}", lambda high, low: Quantifier(low, high)),
    (f"between {_N} and {_N}", lambda low, high: Quantifier(low, high)),
    (rf"(?:from )?{_N}(?: to |\.\.|[-–]){_N}", lambda low, high: Quantifier(low, high, plain=True)),
    (f"{_N} or {_N}", lambda low, high: Quantifier(low, high, gapped=high != low + 1)),
    ("one and only one|exactly an?|a single", lambda: Quantifier(1, 1)),
    (f"(?:exactly|precisely) {_N}", lambda count: Quantifier(count, count)),
    ("(?:zero|0) or (?:more|many)|any number of", lambda: Quantifier(0, unlimited=True)),
    (r"0\.\.[*n]", lambda: Quantifier(0, unlimited=True)),
    (rf"{_N}(?: or more| or many|\.\.[*n])", lambda low: Quantifier(low)),
    (rf"{_N}\+", lambda low: Quantifier(low, plain=True)),
    (f"{_N} or (?:fewer|less)", lambda high: Quantifier(high=high)),
    (_FROM, lambda low: Quantifier(low)),
    (_UP_TO, lambda high: Quantifier(high=high)),
    (f"(?:only|just) {_N}", lambda high: Quantifier(high=high)),
    ("more than (?:one|1)", lambda: Quantifier(unlimited=True)),
    (f"more than {_N}", lambda count: Quantifier(count + 1)),
    (f"(?:fewer|less) than {_N}", lambda count: Quantifier(high=count - 1)),
    ("many|several|multiple", lambda: Quantifier(unlimited=True, plain=True)),
    ("some", lambda: Quantifier(1, plain=True)),
    ("each|every", lambda: Quantifier(each=True, plain=True)),
    (_N, lambda count: Quantifier(count, count, plain=True)),
]


def quantifier_at(line: str, at: int) -> Quantifier | None:
    """The quantifier whose words start at a place in a line.

    >>> found = quantifier_at("has 2 to 5 Doors", 4)
    >>> found.low, found.high, found.end
    (2, 5, 10)
    """
    for words, meaning in _FORMS:
        if found := _pattern(words).match(line, at):
            counts = (_count(word.lower()) for word in found.groups())
            return replace(meaning(*counts), start=at, end=found.end())
    return None


@cache
def _pattern(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{words.replace(' ', ' +')})(?![\w-])", re.IGNORECASE)


def _count(word: str) -> int:
    return NUMBERS.index(word) if word in NUMBERS else int(word.replace(",", ""))


def with_quantifiers(
    schema: Schema, roles: Sequence[str], quantifiers: Sequence[Quantifier | None]
) -> Schema:
    """The schema with the constraints that a reading's quantifiers state, one or none per role."""
    placed = {role: found for role, found in zip(roles, quantifiers, strict=True) if found}
    counted = [role for role, quantifier in placed.items() if quantifier.counts]
    each = [role for role, quantifier in placed.items() if quantifier.each]
    for role in counted or each[:1]:
        quantifier = placed[role]
        if quantifier.optional and quantifier.low in (1, quantifier.high):
            quantifier = replace(quantifier, low=None)
        given = tuple(other for other in roles if other != role)
        try:
            if not counted:
                schema = _with_least(schema, role, 1) if len(roles) == 1 else schema
            elif len(roles) == 2:
                schema = _with_counts(schema, given, quantifier)
            else:
                schema = _in_longer_fact(schema, given, counted, each, quantifier)
        except EditError as refusal:
            raise ParseError(str(refusal), quantifier.start, quantifier.end) from refusal
    return schema


def _in_longer_fact(
    schema: Schema, given: tuple[str, ...], counted: list[str], each: list[str], count: Quantifier
) -> Schema:
    """Counts go by each combination of the other roles. "Some" makes one role mandatory."""
    if not given:
        raise EditError("A count needs a second type. Start its name with a capital.")
    free = [role for role in given if role not in counted]
    if (count.low, count.high, count.unlimited) == (1, None, False):
        if len(subjects := free if len(free) == 1 else each) != 1:
            raise EditError("Put “each” before the one type that always has such a fact.")
        return _with_least(schema, subjects[0], 1)
    if len(counted) > 1:
        raise EditError("With more than two types, give one count on a line.")
    return _with_counts(schema, given, count)


def _with_counts(schema: Schema, roles: tuple[str, ...], count: Quantifier) -> Schema:
    if count.high is not None and count.high < max(count.low or 1, 1):
        raise EditError("That count allows no fact at all.")
    if count.gapped:
        raise EditError("Give one range of counts, such as “2 to 4”.")
    stated = [
        rule
        for rule in schema.constraints_on(*roles)
        if isinstance(rule, Uniqueness | Frequency)
        if set(rule.roles) == set(roles) and not (rule.deontic or rule.path)
    ]
    known = [(r.low, r.high) if isinstance(r, Frequency) else (1, 1) for r in stated]
    old = max((low for low, _ in known), default=1), min((h for _, h in known if h), default=None)
    low = old[0] if count.low is None else max(count.low, 1)
    high = count.high or (None if count.unlimited else old[1])
    if high is not None and low > high:  # the typed bound wins over the old one
        low, high = (low, None) if count.high is None else (1, high)
    if (low, high) != old:
        schema = _replaced(schema, roles, [rule.id for rule in stated], low, high)
    if len(roles) == 1 and count.low is not None and not (count.optional and count.low):
        schema = _with_least(schema, roles[0], count.low)
    return schema


def _replaced(
    schema: Schema, roles: tuple[str, ...], old: list[str], low: int, high: int | None
) -> Schema:
    fact = schema.fact_of[roles[0]]
    had_key = bool(schema.uniqueness_of(fact.id))
    for constraint in old:
        schema = remove_constraint(schema, constraint)
    if high == 1:
        return add_constraint(schema, Uniqueness(id="", roles=roles))
    if had_key and not schema.uniqueness_of(fact.id):
        schema = toggle_uniqueness(schema, fact.role_ids)
    if (low, high) == (1, None):
        return schema
    return add_constraint(schema, Frequency(id="", roles=roles, low=low, high=high))


def _with_least(schema: Schema, role: str, least: int) -> Schema:
    """Makes a role mandatory, or with a least count of 0 optional."""
    stated = [rule for rule in schema.mandatory_on(role) if not (rule.implied or rule.deontic)]
    if least and not stated:
        return add_constraint(schema, Mandatory(id="", roles=(role,)))
    for rule in () if least else stated:
        schema = remove_constraint(schema, rule.id)
    return schema
