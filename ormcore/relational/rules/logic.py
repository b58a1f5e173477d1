"""Conditions in SQL that are never unknown, so that each has a plain opposite."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.schema.constraints.operators import Operator, negated


@dataclass(frozen=True)
class Atom:
    """A SQL condition with no AND or OR, and its negation."""

    sql: str
    opposite: str

    def negated(self) -> "Atom":
        return Atom(self.opposite, self.sql)


@dataclass(frozen=True)
class Junction:
    """All of some tests, or any of them. All of none is true, and any of none is false."""

    is_all: bool
    parts: tuple["Test", ...]

    def negated(self) -> "Junction":
        return Junction(not self.is_all, tuple(part.negated() for part in self.parts))

    @property
    def sql(self) -> str:
        texts = (part.sql if isinstance(part, Atom) else f"({part.sql})" for part in self.parts)
        return (" AND " if self.is_all else " OR ").join(texts) or f"1 = {int(self.is_all)}"


Test = Atom | Junction
NEVER = Junction(False, ())


def all_of(tests: Iterable[Test]) -> Test:
    """The conjunction of some tests, without what one of them already says about another."""
    parts: list[Test] = []
    for test in tests:
        parts += test.parts if isinstance(test, Junction) and test.is_all else [test]
    parts = list(dict.fromkeys(parts))
    if NEVER in parts or any(part.negated() in parts for part in parts):
        return NEVER
    for at, part in enumerate(parts):
        if isinstance(part, Junction):
            left = [option for option in part.parts if option.negated() not in parts]
            if len(left) < len(part.parts):
                return all_of([*parts[:at], any_of(left), *parts[at + 1 :]])
    return parts[0] if len(parts) == 1 else Junction(True, tuple(parts))


def any_of(tests: Iterable[Test]) -> Test:
    return all_of(test.negated() for test in tests).negated()


def is_set(column: str) -> Atom:
    return Atom(f"{column} IS NOT NULL", f"{column} IS NULL")


def comparison(left: str, operator: Operator, right: str) -> Atom:
    """A comparison of two values that are known not to be NULL."""
    return Atom(f"{left} {operator} {right}", f"{left} {negated(operator)} {right}")
