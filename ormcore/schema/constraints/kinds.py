"""The kinds of constraint. Wherever a role id stands, the id of a subtyping may stand too."""

from functools import lru_cache
from typing import Annotated, Literal, assert_never

from pydantic import Field

from ormcore.caching import cached_property
from ormcore.frozen import Frozen
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    Condition,
    Has,
    Test,
    ValueRange,
    all_of,
    any_of,
    negation,
    normal_form,
    tests_in,
)
from ormcore.schema.constraints.operators import Operator
from ormcore.schema.constraints.rings import RingKind


class PathStep(Frozen):
    """A fact type with one variable per role, or an object type with one variable."""

    predicate: str
    variables: tuple[int, ...]
    object: int | None = None  # the variable for the instance that objectifies the fact


class JoinPath(Frozen):
    """An inner join: the steps hold together, and `outputs` gives a variable per role."""

    steps: tuple[PathStep, ...] = ()
    outputs: tuple[int, ...] = ()
    unsupported: str = ""  # what makes the path more than an inner join, such as "a negation"


class RoleSequence(Frozen):
    """Some roles in order, with the join that links them where that is not obvious."""

    roles: tuple[str, ...]
    path: JoinPath | None = None


class CountRange(Frozen):
    """The counts from `low` to `high`. None is no bound."""

    low: int = 0
    high: int | None = None


class BaseConstraint(Frozen):
    """What all constraints have. A deontic one says what ought to be, and may be broken."""

    id: str
    name: str = ""
    deontic: bool = False


class SequenceConstraint(BaseConstraint):
    """A constraint on one sequence of roles, which a join links if they span fact types."""

    roles: tuple[str, ...]
    path: JoinPath | None = None

    @property
    def sequences(self) -> tuple[RoleSequence, ...]:
        return (_sequence(self.roles, self.path),)


@lru_cache(maxsize=4096)
def _sequence(roles: tuple[str, ...], path: JoinPath | None) -> RoleSequence:
    """A cached sequence: one click asks for it some twenty times, and building one validates it."""
    return RoleSequence(roles=roles, path=path)


class Uniqueness(SequenceConstraint):
    """Each combination of instances occurs in the roles at most once."""

    kind: Literal["uniqueness"] = "uniqueness"


class Frequency(SequenceConstraint):
    """Each combination that occurs in the roles does so from `low` to `high` times."""

    kind: Literal["frequency"] = "frequency"
    low: int = 1
    high: int | None = None


class Ring(SequenceConstraint):
    """The pairs in two roles form a relation with some properties, such as being acyclic."""

    kind: Literal["ring"] = "ring"
    properties: tuple[RingKind, ...]


class ValueComparison(SequenceConstraint):
    """In each row, the value in the first role compares so with that in the second."""

    kind: Literal["value_comparison"] = "value_comparison"
    operator: Operator


class Mandatory(BaseConstraint):
    """Each instance of `Schema.mandatory_player` plays at least one of the roles."""

    kind: Literal["mandatory"] = "mandatory"
    roles: tuple[str, ...]
    implied: bool = False  # it holds only because the player is not independent


class SetComparison(BaseConstraint):
    """A subset, equality or exclusion between the rows of role sequences.

    A subset has two sequences, the subset first. The other kinds have two or more.
    """

    kind: Literal["subset", "equality", "exclusion"]
    sequences: tuple[RoleSequence, ...]


class ValueConstraint(BaseConstraint):
    """Limits an object type or a role. An entity is judged by the value that identifies it."""

    kind: Literal["value"] = "value"
    subject: str
    ranges: tuple[ValueRange, ...]


class Cardinality(BaseConstraint):
    """Limits the number of instances of an object type, or of those that play a role."""

    kind: Literal["cardinality"] = "cardinality"
    subject: str
    ranges: tuple[CountRange, ...]

    @property
    def least(self) -> int:
        """The fewest instances that it allows."""
        return min((counts.low for counts in self.ranges), default=0)

    @property
    def least_if_any(self) -> int:
        """The lower bound that holds once there is an instance: 5 for "none, or 5 and more"."""
        return min((counts.low for counts in self.ranges if counts.high != 0), default=0)

    @property
    def most(self) -> int | None:
        """The most instances that it allows; None if there is no limit."""
        highs = [counts.high for counts in self.ranges if counts.high is not None]
        return max(highs) if highs and len(highs) == len(self.ranges) else None


class Conditional(BaseConstraint):
    """Where one condition holds of an instance of the type `about`, another does.

    With `both_ways`, the second holds only there. With `unique` in place of `then`, no two such
    instances agree in all those values: a key among them alone, and so no `Uniqueness`. One that
    lacks a value agrees with none, and an empty key allows a single instance.

    A subtype's definition is the two-way rule whose `where` is that subtype. It has no `about`:
    it is about whatever is of all the supertypes.
    """

    kind: Literal["conditional"] = "conditional"
    about: str | None = None
    where: Condition = ALWAYS
    then: Condition = ALWAYS
    both_ways: bool = False
    unique: tuple[Has, ...] | None = None
    ignore_case: bool = False  # whether texts in its key agree if they differ only in case

    @property
    def defines(self) -> str | None:
        """The subtype whose definition this is, if it is one."""
        return self.where.subject if self.about is None and self.where.kind == "has" else None

    @property
    def implications(self) -> list[tuple[Condition, Condition]]:
        """Each condition that calls for another, with that other."""
        return [(self.where, self.then), (self.then, self.where)][: 1 + self.both_ways]

    @cached_property
    def demand(self) -> Condition:
        """What must be true of each instance, apart from the key."""
        return all_of(any_of([negation(a), normal_form(b)]) for a, b in self.implications)

    @cached_property
    def tests(self) -> list[Test]:
        return tests_in(self.where, self.then)

    @cached_property
    def reads(self) -> list[Has]:
        """Every fact that it asks about: in its tests, their sides and its key."""
        sides = ([t] if t.kind == "has" else [t.left, t.right] for t in self.tests)
        return [*(side for both in sides for side in both), *(self.unique or ())]


def definition(subtype: str, condition: Condition, id: str = "") -> Conditional:
    """The rule that what is of all its supertypes is in a subtype just where a condition holds."""
    return Conditional(id=id, where=Has(subject=subtype), then=condition, both_ways=True)


class OpaqueConstraint(BaseConstraint):
    """A rule from a source file that has no form here. It is listed, never enforced."""

    kind: Literal["opaque"] = "opaque"
    subjects: tuple[str, ...] = ()  # roles and object types
    text: str


Constraint = Annotated[
    Uniqueness
    | Mandatory
    | Frequency
    | Ring
    | ValueComparison
    | SetComparison
    | ValueConstraint
    | Cardinality
    | Conditional
    | OpaqueConstraint,
    Field(discriminator="kind"),
]

ConstraintKind = Literal[
    "uniqueness", "mandatory", "frequency", "ring", "value_comparison",
    "subset", "equality", "exclusion", "value", "cardinality", "conditional", "opaque",
]  # fmt: skip

KIND_NAMES: dict[str, str] = {
    "uniqueness": "uniqueness constraint",
    "mandatory": "mandatory constraint",
    "frequency": "frequency constraint",
    "ring": "ring constraint",
    "value_comparison": "value comparison",
    "subset": "subset constraint",
    "equality": "equality constraint",
    "exclusion": "exclusion constraint",
    "value": "value constraint",
    "cardinality": "cardinality constraint",
    "conditional": "conditional rule",
    "opaque": "rule",
}

ON_TYPES = ("value", "cardinality", "conditional", "opaque")  # they may name object types


def subjects_of(constraint: Constraint) -> tuple[str, ...]:
    """The ids of the roles, subtypings and object types that a constraint is placed on."""
    match constraint.kind:  # a failing isinstance is slow on pydantic's classes
        case "value" | "cardinality":
            return (constraint.subject,)
        case "conditional":
            named = (s for has in constraint.reads for s in (has.subject, has.value_role))
            return tuple(filter(None, dict.fromkeys((constraint.about, *named))))
        case "opaque":
            return constraint.subjects
        case "subset" | "equality" | "exclusion":
            return tuple(role for sequence in constraint.sequences for role in sequence.roles)
        case "uniqueness" | "mandatory" | "frequency" | "ring" | "value_comparison":
            return constraint.roles
        case _:
            assert_never(constraint)


def sequences_of(constraint: Constraint) -> tuple[RoleSequence, ...]:
    """The role sequences whose rows a constraint looks at; none for the other kinds."""
    match constraint.kind:
        case "mandatory" | "value" | "cardinality" | "conditional" | "opaque":
            return ()
        case "uniqueness" | "frequency" | "ring" | "value_comparison":
            return constraint.sequences
        case "subset" | "equality" | "exclusion":
            return constraint.sequences
        case _:
            assert_never(constraint)


def valued_subjects(constraint: Constraint) -> tuple[str, ...]:
    """The roles and object types whose values a constraint reads, and not just their instances."""
    if constraint.kind == "conditional":
        compared = (side for t in constraint.tests if t.kind != "has" for side in (t.left, t.right))
        limited = (has for has in constraint.reads if has.ranges)
        return tuple(dict.fromkeys(has.valued for has in (*limited, *compared)))
    return subjects_of(constraint) if constraint.kind in ("value", "value_comparison") else ()


def value_tests(constraint: Constraint) -> list[ValueConstraint]:
    """The ranges that a constraint states, each list on the role or the type that it limits."""
    if constraint.kind == "conditional":
        return [value_test(has) for has in constraint.reads if has.ranges]
    return [constraint] if constraint.kind == "value" else []


def value_test(has: Has) -> ValueConstraint:
    """The ranges of a test, placed on the role or the type whose values they limit."""
    key = f"{has.valued} in {has.ranges}"
    return ValueConstraint(id=key, subject=has.valued, ranges=has.ranges)
