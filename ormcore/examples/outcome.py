"""A generated population, with an account of what it leaves out."""

from dataclasses import dataclass
from typing import Literal

from ormcore.schema.cases import Case
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.schema.view import Unenforced


@dataclass(frozen=True, slots=True)
class NotShown:
    """A case that the population lacks.

    impossible: proved for every finite population; `constraints` rule it out.
    conflict: it does not fit beside the rows that are shown; `constraints` say why, if proved.
    size: it needs more instances of the root than the size preference allows.
    gave_up: the search ended without an example and without a proof.
    never, unknown: for real rows; it occurs nowhere in the data, or that could not be settled.
    """

    case: Case
    verdict: Literal["impossible", "conflict", "size", "gave_up", "never", "unknown"]
    reason: str
    constraints: tuple[str, ...] = ()


@dataclass(frozen=True)
class Examples:
    """The population of a grid, with the cases and the constraints that it leaves out."""

    view: Schema  # all that is in view
    enforced: Schema  # the same, with only the constraints that the population obeys
    population: Population
    cases: tuple[Case, ...]  # every significant case in view, shown or not
    not_shown: tuple[NotShown, ...]
    unenforced: tuple[Unenforced, ...]

    @property
    def shown(self) -> list[Case]:
        """The cases that the population shows."""
        missing = {omitted.case for omitted in self.not_shown}
        return [case for case in self.cases if case not in missing]
