"""What the checker reports."""

from dataclasses import dataclass

from ormcore.schema.population import Row

Fact = tuple[str, Row]
"""The id of a fact type, and one of its rows."""


@dataclass(frozen=True, slots=True)
class Violation:
    """One breach, with the facts and instances that make it.

    Besides a constraint's id, `constraint` may be a subtyping's id, "domain:<object type>" for
    instances that the type cannot have, or "rows:<fact type>" for rows that are no set of facts.
    """

    constraint: str
    facts: tuple[Fact, ...] = ()
    instances: tuple[str, ...] = ()
    detail: str = ""  # which property of a ring constraint, or `MISSING_PARTS` of an identifier
