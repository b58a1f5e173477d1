"""Object types, fact types and subtyping. Elements refer to each other by id."""

from typing import Literal

from ormcore.caching import cached_property
from ormcore.frozen import Frozen

DataKind = Literal[
    "unspecified", "text", "integer", "counter", "decimal", "money", "float",
    "boolean", "date", "time", "datetime", "uuid", "binary",
]  # fmt: skip
PARTLY_DERIVED = "Partly derived: "


class DataType(Frozen):
    """The kind of values that a value type has, with their measures."""

    kind: DataKind = "unspecified"
    length: int | None = None  # characters of a text, digits of a decimal or of money
    scale: int | None = None  # digits after the point
    fixed_length: bool = False
    bits: int | None = None  # the width of an integer
    unsigned: bool = False
    yes_no: bool = False  # a boolean whose values are Y and N


class Derivation(Frozen):
    """A rule that derives a fact type or a subtype. It is held and shown, never evaluated."""

    id: str
    text: str = ""

    @property
    def is_partial(self) -> bool:
        """Whether it gives only some of the instances, while others are asserted."""
        return self.text.startswith(PARTLY_DERIVED)


class ObjectType(Frozen):
    """An entity type or a value type."""

    id: str
    name: str
    kind: Literal["entity", "value"] = "entity"
    independent: bool = False
    personal: bool = False
    identifier: str | None = None  # the uniqueness constraint that is its preferred identifier
    reference_mode: str = ""  # "nr" in Order(.nr), where the identifier is a single value
    objectifies: str | None = None  # the fact type whose facts are its instances
    data_type: DataType = DataType()
    domain_size: int | None = None  # the report's DomSize, where the modeller states it
    examples: tuple[str, ...] = ()  # the values to use first
    replacements: tuple[tuple[str, str], ...] = ()  # a generated value, and the user's better one
    derivation: Derivation | None = None
    note: str = ""


class Role(Frozen):
    """A place in a fact type, played by an object type."""

    id: str
    player: str = ""  # empty in an unfinished model
    name: str = ""


class Reading(Frozen):
    """A text such as "{0} has given- {1}", where {n} stands for the player of `roles[n]`."""

    roles: tuple[str, ...]
    text: str


class FactType(Frozen):
    """A relation among object types, with a role for each and some readings."""

    id: str
    name: str
    roles: tuple[Role, ...]
    readings: tuple[Reading, ...] = ()
    derivation: Derivation | None = None
    note: str = ""

    @cached_property
    def role_ids(self) -> tuple[str, ...]:
        return tuple(role.id for role in self.roles)

    @cached_property
    def complete(self) -> bool:
        """Whether every role has a player. Only such fact types enter a grid."""
        return bool(self.roles) and all(role.player for role in self.roles)


class Subtyping(Frozen):
    """One subtype arrow.

    Its id also serves as a role: the one that an instance of the supertype plays by being in the
    subtype. Exclusive subtypes are thus an exclusion, and exhaustive ones a mandatory constraint.
    """

    id: str
    subtype: str
    supertype: str
    identifies: bool = False  # whether the subtype takes its identifier along this arrow


class SampleInstance(Frozen):
    """An instance of the sample population, with all the types that it is in."""

    key: str
    types: tuple[str, ...]
    value: str | None = None  # for an instance of a value type


class SampleFact(Frozen):
    """A row of the sample population, with the instance that objectifies it, if any."""

    fact: str
    row: tuple[str, ...]  # instance keys, in the order of the fact type's roles
    object: str | None = None


class Sample(Frozen):
    """The sample population that came with a model. Reference-mode facts are facts here too."""

    instances: tuple[SampleInstance, ...] = ()
    facts: tuple[SampleFact, ...] = ()
