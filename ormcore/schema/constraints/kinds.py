"""The kinds of constraint. Wherever a role id stands, the id of a subtyping may stand too."""

from functools import lru_cache
from typing import Annotated, Literal, assert_never

from pydantic import Field

from ormcore.frozen import Frozen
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


class ValueRange(Frozen):
    """The values from `low` to `high`. None is no bound, and a single value has both equal."""

    low: str | None = None
    high: str | None = None
    low_open: bool = False
    high_open: bool = False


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


class Condition(Frozen):
    """That an instance plays a role or is of an object type, perhaps with one of some values.

    `ranges` limit the player of `value_role` in the same fact, or else the instance's own value.
    """

    subject: str
    value_role: str | None = None
    ranges: tuple[ValueRange, ...] = ()

    @property
    def value_test(self) -> ValueConstraint:
        """The ranges, placed on the role or the type whose values they limit."""
        subject = self.value_role or self.subject
        return ValueConstraint(
            id=f"{subject} in {self.ranges}", subject=subject, ranges=self.ranges
        )


class SubtypeDefinition(BaseConstraint):
    """An instance of all the supertypes is in the subtype exactly when some alternative holds.

    An alternative holds when all its conditions do.
    """

    kind: Literal["definition"] = "definition"
    subtype: str
    alternatives: tuple[tuple[Condition, ...], ...]

    @property
    def conditions(self) -> list[Condition]:
        return [condition for alternative in self.alternatives for condition in alternative]

    @property
    def value_tests(self) -> list[ValueConstraint]:
        return [condition.value_test for condition in self.conditions if condition.ranges]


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
    | SubtypeDefinition
    | OpaqueConstraint,
    Field(discriminator="kind"),
]

ConstraintKind = Literal[
    "uniqueness", "mandatory", "frequency", "ring", "value_comparison",
    "subset", "equality", "exclusion", "value", "cardinality", "definition", "opaque",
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
    "definition": "subtype definition",
    "opaque": "rule",
}

ON_TYPES = ("value", "cardinality", "definition", "opaque")  # the kinds that may name object types


def subjects_of(constraint: Constraint) -> tuple[str, ...]:
    """The ids of the roles, subtypings and object types that a constraint is placed on."""
    match constraint.kind:  # a failing isinstance is slow on pydantic's classes
        case "value" | "cardinality":
            return (constraint.subject,)
        case "definition":
            named = (s for c in constraint.conditions for s in (c.subject, c.value_role) if s)
            return tuple(dict.fromkeys((constraint.subtype, *named)))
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
        case "mandatory" | "value" | "cardinality" | "definition" | "opaque":
            return ()
        case "uniqueness" | "frequency" | "ring" | "value_comparison":
            return constraint.sequences
        case "subset" | "equality" | "exclusion":
            return constraint.sequences
        case _:
            assert_never(constraint)
