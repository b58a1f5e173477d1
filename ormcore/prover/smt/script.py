"""A problem as SMT-LIB text, which is far quicker to build than z3's own terms."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

Core = tuple[str, ...]
"""The constraints that rule a goal out."""

_MOST_CHARACTERS = 1_500_000  # z3 reads so many in under a second, and cannot be stopped meanwhile


@dataclass(frozen=True, slots=True)
class SmtBudget:
    """How hard z3 may work on one script.

    Axioms are applied to the things that a goal mentions, to what those call for, and so on,
    until the weights of the rules applied add up to `depth`. z3 always goes as far as 10.

    A search for whole models instead runs out of steps on most real schemas.
    """

    steps: int  # for each question
    depth: int = 10
    failures: int = 32  # how many questions may run out of steps before the rest are given up


class ScriptTooLarge(Exception):
    """Raised when a script has grown past what z3 can be given."""


def all_of(parts: Iterable[str]) -> str:
    listed = [part for part in dict.fromkeys(parts) if part != "true"]
    return f"(and {' '.join(listed)})" if len(listed) > 1 else listed[0] if listed else "true"


def any_of(parts: Iterable[str]) -> str:
    return f"(or false {' '.join(parts)})"


def implies(given: Iterable[str], then: str) -> str:
    return f"(=> {all_of(given)} {then})"


def negated(formula: str) -> str:
    return f"(not {formula})"


def same(first: Sequence[str], second: Sequence[str]) -> str:
    """The formula that two rows of terms are equal."""
    return all_of(f"(= {a} {b})" for a, b in zip(first, second, strict=True))


class Script:
    """Declarations and assertions. Each constraint is a switch, so a proof can name its own."""

    def __init__(self, *preamble: str) -> None:
        self.lines = list(preamble)
        self.switches: dict[str, str] = {}  # by constraint id
        self._symbols: dict[Hashable, str] = {}
        self._characters = 0

    @property
    def is_full(self) -> bool:
        """Whether further goals had better go into another script."""
        return self._characters > _MOST_CHARACTERS // 5

    def symbol(self, meaning: Hashable, sort: str, arguments: Sequence[str] = ()) -> str:
        """The name of a constant or a function, declared on first use. No id enters the text."""
        if meaning not in self._symbols:
            name = self._symbols[meaning] = f"s{len(self._symbols)}"
            self.lines.append(f"(declare-fun {name} ({' '.join(arguments)}) {sort})")
        return self._symbols[meaning]

    def fresh(self, sort: str) -> str:
        return self.symbol(len(self._symbols), sort)

    def under(self, constraints: Sequence[str], formula: str) -> str:
        """A formula that holds where the constraints are switched on."""
        if not constraints:
            return formula
        for constraint_id in constraints:
            if constraint_id not in self.switches:
                self.switches[constraint_id] = self.fresh("Bool")
        return implies(map(self.switches.__getitem__, constraints), formula)

    def state(self, formula: str, constraints: Sequence[str] = ()) -> None:
        self.lines.append(f"(assert {self.under(constraints, formula)})")
        self._characters += len(formula)
        if self._characters > _MOST_CHARACTERS:
            raise ScriptTooLarge

    def goal(self, formula: str) -> str:
        """The name of a switch that asks for a formula."""
        name = self.fresh("Bool")
        self.state(f"(=> {name} {formula})")
        return name
