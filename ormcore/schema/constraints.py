"""The kinds of constraint. Wherever a role id stands, the id of a subtyping may stand too."""

from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from ormcore.frozen import Frozen

RingKind = Literal[
    "irreflexive", "reflexive", "purely_reflexive", "symmetric", "asymmetric", "antisymmetric",
    "transitive", "intransitive", "strongly_intransitive", "acyclic",
]  # fmt: skip
Operator = Literal["=", "<>", "<", "<=", ">", ">="]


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
    roles: tuple[str, ...]
    path: JoinPath | None = None


class ValueRange(Frozen):
    """The values from `low` to `high`. None is no bound, and a single value has both equal."""

    low: str | None = None
    high: str | None = None
    low_open: bool = False
    high_open: bool = False


class CountRange(Frozen):
    low: int = 0
    high: int | None = None


class BaseConstraint(Frozen):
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
    """One click asks for each some twenty times, and pydantic would validate them all."""
    return RoleSequence(roles=roles, path=path)


class Uniqueness(SequenceConstraint):
    kind: Literal["uniqueness"] = "uniqueness"


class Frequency(SequenceConstraint):
    kind: Literal["frequency"] = "frequency"
    low: int = 1
    high: int | None = None


class Ring(SequenceConstraint):
    kind: Literal["ring"] = "ring"
    properties: tuple[RingKind, ...]


class ValueComparison(SequenceConstraint):
    kind: Literal["value_comparison"] = "value_comparison"
    operator: Operator


class Mandatory(BaseConstraint):
    """Each instance of `Schema.mandatory_player` plays at least one of the roles."""

    kind: Literal["mandatory"] = "mandatory"
    roles: tuple[str, ...]
    implied: bool = False  # it holds only because the player is not independent


class SetComparison(BaseConstraint):
    """A subset has two sequences, the subset first. The other kinds have two or more."""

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
    | OpaqueConstraint,
    Field(discriminator="kind"),
]


def subjects_of(constraint: Constraint) -> tuple[str, ...]:
    """The ids of the roles, subtypings and object types that a constraint is placed on."""
    match constraint.kind:  # a failing isinstance is slow on pydantic's classes
        case "value" | "cardinality":
            return (constraint.subject,)
        case "opaque":
            return constraint.subjects
        case "subset" | "equality" | "exclusion":
            return tuple(role for sequence in constraint.sequences for role in sequence.roles)
        case _:
            return constraint.roles


def sequences_of(constraint: Constraint) -> tuple[RoleSequence, ...]:
    """The role sequences whose rows a constraint looks at; none for the other kinds."""
    if isinstance(constraint, SequenceConstraint | SetComparison):
        return constraint.sequences
    return ()
