"""Conditions: statements about one instance that are either true or false, never unknown.

A condition is a tree. Its leaves are tests (`Has`, `Compares`), joined by and, or and not. A test
about a fact that the instance lacks is false, so its negation is true.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Annotated, Literal, TypeVar, assert_never

from pydantic import Field

from ormcore.frozen import Frozen
from ormcore.schema.constraints.operators import Operator, mirrored

MOST_ALTERNATIVES = 64  # of one condition that are worth multiplying out

Truth = TypeVar("Truth")


class ValueRange(Frozen):
    """The values from `low` to `high`. None is no bound, and a single value has both equal."""

    low: str | None = None
    high: str | None = None
    low_open: bool = False
    high_open: bool = False


class Has(Frozen):
    """That an instance plays a role or is of an object type, perhaps with one of some values.

    `ranges` limit the player of `value_role`, or else the instance's own value. That role lies in
    the fact type of `subject`, or in the one that `subject` objectifies. One such fact is enough.
    """

    kind: Literal["has"] = "has"
    subject: str
    value_role: str | None = None
    ranges: tuple[ValueRange, ...] = ()

    @property
    def valued(self) -> str:
        """The role or the type whose values it reads."""
        return self.value_role or self.subject


class Compares(Frozen):
    """That an instance has two values, of which the left compares so with the right."""

    kind: Literal["compares"] = "compares"
    left: Has
    operator: Operator
    right: Has


class Not(Frozen):
    """That a condition does not hold."""

    kind: Literal["not"] = "not"
    part: "Condition"


class Junction(Frozen):
    """That all of some conditions hold, or any of them. All of none is true, any of none false."""

    kind: Literal["all", "any"]
    parts: "tuple[Condition, ...]" = ()


Condition = Annotated[Has | Compares | Not | Junction, Field(discriminator="kind")]
Test = Has | Compares
Signed = tuple[Test, bool]
"""A test, and whether it is to hold."""

ALWAYS = Junction.model_construct(kind="all")
NEVER = Junction.model_construct(kind="any")


def evaluate(
    condition: Condition,
    test: Callable[[Test], Truth],
    every: Callable[[list[Truth]], Truth],
    some: Callable[[list[Truth]], Truth],
    opposite: Callable[[Truth], Truth],
) -> Truth:
    """The value of a condition in any logic, given that of its tests and its and, or and not.

    The values may be booleans, a solver's terms, SQL, or conditions again.
    """
    match condition.kind:
        case "has" | "compares":
            return test(condition)
        case "not":
            return opposite(evaluate(condition.part, test, every, some, opposite))
        case "all" | "any":
            parts = [evaluate(part, test, every, some, opposite) for part in condition.parts]
            return every(parts) if condition.kind == "all" else some(parts)
        case _:
            assert_never(condition)


def holds(condition: Condition, passes: Callable[[Test], bool]) -> bool:
    """Whether a condition is true, given which tests are."""
    return evaluate(condition, passes, all, any, lambda truth: not truth)


def all_of(parts: Iterable[Condition]) -> Condition:
    """The condition that all the parts hold. It is in normal form if they are."""
    return _joined("all", parts)


def any_of(parts: Iterable[Condition]) -> Condition:
    """The condition that at least one part holds. It is in normal form if they are."""
    return _joined("any", parts)


def _joined(kind: Literal["all", "any"], parts: Iterable[Condition]) -> Condition:
    flat: dict[Condition, None] = {}
    for part in parts:
        flat |= dict.fromkeys(part.parts if part.kind == kind else [part])
    decided = NEVER if kind == "all" else ALWAYS
    if decided in flat or any(part.kind == "not" and part.part in flat for part in flat):
        return decided
    return next(iter(flat)) if len(flat) == 1 else Junction(kind=kind, parts=tuple(flat))


def negation(condition: Condition) -> Condition:
    """The condition that holds exactly where this one does not, in normal form."""
    if condition.kind == "has" or condition.kind == "compares":
        return Not(part=condition)
    if condition.kind == "not":
        return normal_form(condition.part)
    return (any_of if condition.kind == "all" else all_of)(map(negation, condition.parts))


def replaced(condition: Condition, change: Callable[[Test], Condition]) -> Condition:
    """A condition with another in place of each test, in normal form."""
    return evaluate(condition, change, all_of, any_of, negation)


def normal_form(condition: Condition) -> Condition:
    """The same condition with "not" only on tests, and no repeat, constant or needless nesting.

    This is the negation normal form. The parts keep their order.

    >>> a, b = Has(subject="a"), Has(subject="b")
    >>> normal_form(Not(part=any_of([Not(part=a), b]))) == all_of([a, Not(part=b)])
    True
    """
    return replaced(condition, lambda test: test)


def canonical_condition(condition: Condition) -> Condition:
    """The normal form in a fixed order, so that `a < b` and `b > a` are equal."""

    def ordered(test: Test) -> Test:
        if test.kind == "has":
            return test.but(ranges=tuple(sorted(set(test.ranges), key=repr)))
        turned = Compares(left=test.right, operator=mirrored(test.operator), right=test.left)
        return min(test, turned, key=repr)

    return evaluate(
        replaced(condition, ordered),
        lambda test: test,
        lambda parts: all_of(sorted(parts, key=repr)),
        lambda parts: any_of(sorted(parts, key=repr)),
        negation,
    )


def entails(given: Condition, then: Condition) -> bool:
    """Whether one condition follows from another by and, or and not alone. False proves nothing."""
    given, then = canonical_condition(given), canonical_condition(then)
    ways = list(islice(alternatives(all_of([given, negation(then)])), MOST_ALTERNATIVES + 1))
    absurd = (any((test, not wanted) in way for test, wanted in way) for way in ways)
    return given == then or (len(ways) <= MOST_ALTERNATIVES and all(absurd))


def tests_in(*conditions: Condition) -> list[Test]:
    """The distinct leaves of some conditions, in order."""

    def joined(parts: list[list[Test]]) -> list[Test]:
        return list(dict.fromkeys(test for tests in parts for test in tests))

    return joined([evaluate(c, lambda test: [test], joined, joined, list) for c in conditions])


def alternatives(condition: Condition) -> Iterator[tuple[Signed, ...]]:
    """The ways to meet a condition, each as tests that all hold or fail: its disjunctive form.

    They multiply out, so take no more than are needed.
    """
    match condition.kind:
        case "has" | "compares":
            yield ((condition, True),)
        case "not":
            part = condition.part
            if part.kind == "has" or part.kind == "compares":
                yield ((part, False),)
            else:
                yield from alternatives(negation(part))
        case "any":
            for part in condition.parts:
                yield from alternatives(part)
        case "all":
            yield from _together(condition.parts)
        case _:
            assert_never(condition)


def _together(parts: Sequence[Condition]) -> Iterator[tuple[Signed, ...]]:
    if len(parts) < 2:
        yield from alternatives(parts[0]) if parts else [()]
        return
    middle = len(parts) // 2
    for first in _together(parts[:middle]):
        yield from (first + second for second in _together(parts[middle:]))
