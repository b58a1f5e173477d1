"""What a proof is made of: statements that hold in every finite population of a schema."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Literal

from ormcore.sizing.quantities import Quantity

Ground = Literal[
    "player", "rows", "combinations", "subtype", "objectification",  # the schema's structure
    "data_type", "domain_size", "values", "identifier", "key", "mandatory", "constraint",
]  # fmt: skip

PRACTICALLY_UNBOUNDED = (
    2**30
)  # nobody runs out of 32-bit numbers, so such a bound merits no close study
UNBOUNDED_FROM = 2**53  # no population is this large, and JSON readers would round the number


@dataclass(frozen=True, slots=True, eq=False)
class Inequality:
    """The statement divisor × |small| ≤ factor × the product of |large|, or their sum if `added`.

    With a `need` it says instead that `small` is empty unless that product reaches the need.
    """

    ground: Ground
    small: Quantity
    large: tuple[Quantity, ...] = ()
    constraints: tuple[str, ...] = ()
    factor: int = 1
    divisor: int = 1
    added: bool = False
    optional: tuple[Quantity, ...] = ()  # those of `large` that count one more, for a missing value
    need: int = 0

    @property
    def mentions(self) -> tuple[Quantity, ...]:
        return (self.small, *self.large)

    def limit(self, sizes: Mapping[Quantity, int]) -> int | None:
        """The bound on `small` that follows from some bounds. None is ∞, and 0 × ∞ = 0."""
        terms = [
            sizes[quantity] + (quantity in self.optional)
            for quantity in self.large
            if quantity in sizes
        ]
        if len(terms) < len(self.large) and (self.added or all(terms)):
            return None
        room = sum(terms) if self.added else prod(terms)
        if self.need:
            return 0 if room < self.need else None
        limit = self.factor * room // self.divisor
        return limit if limit < UNBOUNDED_FROM else None


@dataclass(frozen=True, slots=True, eq=False)
class Clause:
    """The statement that whatever is in all of `given` is in one of `then`.

    An instance is in its types and roles. A row is in the role sequences that hold it.
    """

    ground: Ground
    given: tuple[Quantity, ...]
    then: tuple[Quantity, ...]
    constraints: tuple[str, ...] = ()

    @property
    def mentions(self) -> tuple[Quantity, ...]:
        return self.given + self.then


@dataclass(frozen=True, slots=True, eq=False)
class Disjoint:
    """The statement that nothing is in two of `mentions`: one clause in place of all the pairs."""

    mentions: tuple[Quantity, ...]
    constraints: tuple[str, ...]
    ground: Ground = "constraint"


@dataclass(frozen=True, slots=True, eq=False)
class ChainEnd:
    """The end of an acyclic chain: if `has` is played at all, one player does not play `lacks`."""

    has: str
    lacks: str
    constraints: tuple[str, ...]
    ground: Ground = "constraint"

    @property
    def mentions(self) -> tuple[Quantity, ...]:
        return (self.has, self.lacks)


Premise = Inequality | Clause | Disjoint | ChainEnd


def domain_id(value_type: str) -> str:
    """The id that stands for a value type's data type and stated size among constraint ids."""
    return f"domain:{value_type}"
