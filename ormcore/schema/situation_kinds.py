"""The kinds of situation. A situation is something that a population may show, such as two
members with one card. A question asks whether one can happen, and an answer stores it.

It names roles and types, never a constraint, so an answer outlives the rule that it was about.
Wherever a role id stands, the id of a subtyping may stand too.
"""

from collections.abc import Callable, Iterable
from hashlib import sha256
from typing import Annotated, Literal, Self

from pydantic import Field

from ormcore.caching import cached_property
from ormcore.frozen import Frozen
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    Condition,
    Has,
    ValueRange,
    canonical_condition,
    negation,
)
from ormcore.schema.constraints.kinds import Conditional, ValueConstraint, subjects_of

Order = Literal["<", "=", ">"]
SetRelation = Literal["overlap", "outside", "disagree"]
ShapeName = Literal[
    "loop", "mutual", "cycle", "shortcut", "long shortcut",
    "one way", "no shortcut", "no loop", "other",
]  # fmt: skip

ORDERS: dict[Order, int] = {"<": -1, "=": 0, ">": 1}
"""The outcome of comparing two values that stand in an order."""

Number = Annotated[int, Field(ge=0, lt=10**18)]


class BaseSituation(Frozen):
    """What all situations have."""

    @property
    def subjects(self) -> tuple[str, ...]:
        """The roles and types that it is about."""
        raise NotImplementedError

    @property
    def spelling(self) -> tuple[str, str]:
        """A word for its kind, and a text for all that its subjects leave open.

        Ids are made of these, and programs and browsers keep ids, so neither may change.
        """
        raise NotImplementedError

    @cached_property
    def id(self) -> str:
        """A short name that stays the same for as long as the ids of the subjects do."""
        text = "\n".join([*self.spelling, *self.subjects])
        return f"{self.spelling[0]}-{sha256(text.encode()).hexdigest()[:12]}"


class OnRoles(BaseSituation):
    """A situation in the rows of some roles. Unless their order matters, they are sorted."""

    roles: tuple[str, ...]

    @property
    def subjects(self) -> tuple[str, ...]:
        return self.roles


class OnSubject(BaseSituation):
    """A situation among the instances of one type, or the players of one role."""

    subject: str

    @property
    def subjects(self) -> tuple[str, ...]:
        return (self.subject,)


class Repeat(OnRoles):
    """Two rows agree on the roles, and on no others."""

    kind: Literal["repeat"] = "repeat"
    route: str = ""  # a name for the join path, where that is not the obvious one

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, self.route


class Several(OnRoles):
    """The fact type of the roles has two rows that agree on nothing."""

    kind: Literal["several"] = "several"

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, ""


class Count(OnRoles):
    """A combination in the roles occurs exactly so many times."""

    kind: Literal["count"] = "count"
    count: Number

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, str(self.count)


class RingShape(OnRoles):
    """The pairs in two roles form a shape, such as a cycle."""

    kind: Literal["ring"] = "ring"
    shape: ShapeName

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, self.shape


class Ordering(OnRoles):
    """The value in each role stands in one order to that in the next."""

    kind: Literal["comparison"] = "comparison"
    order: Order

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, self.order


class Profile(BaseSituation):
    """An instance plays all of some roles, and none of some others."""

    kind: Literal["profile"] = "profile"
    present: tuple[str, ...] = ()
    absent: tuple[str, ...] = ()

    @classmethod
    def of(cls, present: Iterable[str], absent: Iterable[str] = ()) -> Self:
        return cls(present=tuple(present), absent=tuple(absent))

    def sorted(self, key: Callable[[str], int] | None = None) -> Self:
        """The same with its roles in order: by default that of their ids, as answers have them."""
        return self.of(sorted(self.present, key=key), sorted(self.absent, key=key))

    @property
    def subjects(self) -> tuple[str, ...]:
        return self.present + self.absent

    @property
    def relation(self) -> SetRelation | None:
        """For a role that is played and one more: how they relate, as sets of players."""
        if not self.present or len(self.subjects) != 2:
            return None
        return "outside" if self.absent else "overlap"

    @property
    def spelling(self) -> tuple[str, str]:
        if self.relation or not self.present:
            return self.relation or "absent", ""
        return "together", str(len(self.present))


class TwoSequences(BaseSituation):
    """A row of one role sequence is, or is not, a row of another.

    overlap: it is in both. outside: it is in the first alone. disagree: it is a pair in the
    first alone, though the second leads somewhere from the same instance.
    """

    kind: Literal["sequences"] = "sequences"
    relation: SetRelation
    first: tuple[str, ...]
    second: tuple[str, ...]
    route: str = ""  # a name for the join paths

    @property
    def subjects(self) -> tuple[str, ...]:
        return self.first + self.second

    @property
    def spelling(self) -> tuple[str, str]:
        return self.relation, self.route


class OneValue(OnSubject):
    """An instance has a certain value."""

    kind: Literal["value"] = "value"
    value: str

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, self.value


class OutOfBounds(OnSubject):
    """An instance has a value outside some ranges, such as a negative price."""

    kind: Literal["bounds"] = "bounds"
    ranges: tuple[ValueRange, ...]

    @property
    def rule(self) -> ValueConstraint:
        """The constraint that forbids just this."""
        return ValueConstraint(id="", subject=self.subject, ranges=self.ranges)

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, _text(*self.ranges)


class Size(OnSubject):
    """There are exactly so many instances."""

    kind: Literal["size"] = "size"
    count: Number

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, str(self.count)


class InstanceWhere(BaseSituation):
    """An instance of a type meets a condition, such as "shipped, and with no date"."""

    kind: Literal["instance"] = "instance"
    about: str
    where: Condition

    @property
    def rule(self) -> Conditional:
        """The constraint that forbids just this."""
        return Conditional(id="", about=self.about, then=negation(self.where))

    @cached_property
    def subjects(self) -> tuple[str, ...]:
        about, *named = subjects_of(self.rule)
        return (about, *sorted(named))

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, _text(canonical_condition(self.where))


class Twins(BaseSituation):
    """Two instances of a type that both meet a condition agree in some values.

    With `but_for_case`, the texts among those values differ, but only in case.
    """

    kind: Literal["twins"] = "twins"
    about: str
    agree: tuple[Has, ...]
    where: Condition = ALWAYS
    but_for_case: bool = False

    @property
    def rule(self) -> Conditional:
        """The constraint that forbids just this."""
        return Conditional(
            id="",
            about=self.about,
            where=self.where,
            unique=self.agree,
            ignore_case=self.but_for_case,
        )

    @cached_property
    def subjects(self) -> tuple[str, ...]:
        about, *named = subjects_of(self.rule)
        return (about, *sorted(named))

    @property
    def spelling(self) -> tuple[str, str]:
        agree = sorted(self.agree, key=_text)
        return self.kind, _text(canonical_condition(self.where), *agree) + "~" * self.but_for_case


class Dangling(OnRoles):
    """The values in some roles identify no instance of a type, as a foreign key would demand.

    `where` is about the instance that has the values: for a type-and-id pair, it tests the type.
    """

    kind: Literal["dangling"] = "dangling"
    target: str
    where: Condition = ALWAYS

    @cached_property
    def subjects(self) -> tuple[str, ...]:
        return (*self.roles, *subjects_of(Conditional(id="", about=self.target, where=self.where)))

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, _text(canonical_condition(self.where))


class Variant(BaseSituation):
    """The example of another situation, with one thing changed."""

    kind: Literal["variant"] = "variant"
    of: "Situation"
    change: str = ""  # a name for that thing

    @property
    def subjects(self) -> tuple[str, ...]:
        return self.of.subjects

    @property
    def spelling(self) -> tuple[str, str]:
        return self.kind, f"{self.of.id} {self.change}"


class Unrecognised(OnRoles):
    """What an older file had in the place of a situation. It is kept, and applies to no schema."""

    kind: Literal["unrecognised"] = "unrecognised"
    name: str
    detail: str = ""

    @property
    def spelling(self) -> tuple[str, str]:
        return self.name, self.detail


Situation = Annotated[
    Repeat
    | Several
    | Count
    | RingShape
    | Ordering
    | Profile
    | TwoSequences
    | OneValue
    | OutOfBounds
    | Size
    | InstanceWhere
    | Twins
    | Dangling
    | Variant
    | Unrecognised,
    Field(discriminator="kind"),
]

OnValues = InstanceWhere | Twins | OutOfBounds | Dangling
"""The situations that turn on which values the instances have."""


def _text(*parts: Frozen) -> str:
    """Without defaults, so that a field that is added later changes no id."""
    return " ".join(part.model_dump_json(exclude_defaults=True) for part in parts)
