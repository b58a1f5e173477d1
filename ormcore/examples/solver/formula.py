"""Propositional formulas as SMT-LIB text, which z3 reads far quicker than calls from Python."""

from collections.abc import Iterable

TRUE, FALSE = "true", "false"
MOST_GATES = 400_000


class TooLarge(Exception):
    """The formula would take longer to write than any user would wait."""


def negated(term: str) -> str:
    if term in (TRUE, FALSE):
        return FALSE if term == TRUE else TRUE
    return term[5:-1] if term.startswith("(not ") else f"(not {term})"


class Formula:
    """A term is a constant, a name or a negated name. Constants fold; equal gates are shared."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._gates: dict[str, str] = {}
        self._variables = 0

    def flush(self) -> str:
        """The text that was written since the last flush."""
        text, self._lines = "\n".join(self._lines), []
        return text

    def variable(self) -> str:
        self._variables += 1
        name = f"v{self._variables}"
        self._lines.append(f"(declare-const {name} Bool)")
        return name

    def require(self, *alternatives: str) -> None:
        if TRUE not in alternatives:
            self._lines.append(f"(assert (or {' '.join(alternatives)} false))")

    def switch(self, term: str) -> str:
        """A variable that, when it is assumed, makes a term hold."""
        switch = self.variable()
        self.require(negated(switch), term)
        return switch

    def all(self, terms: Iterable[str]) -> str:
        return self._junction("and", TRUE, terms)

    def any(self, terms: Iterable[str]) -> str:
        return self._junction("or", FALSE, terms)

    def both(self, one: str, other: str) -> str:
        return self._junction("and", TRUE, (one, other))

    def implies(self, condition: str, consequence: str) -> str:
        return self._junction("or", FALSE, (negated(condition), consequence))

    def at_most(self, terms: Iterable[str], count: int) -> str:
        possible = [term for term in terms if term != FALSE]
        unknown = [term for term in possible if term != TRUE]
        count -= len(possible) - len(unknown)
        if count < 0 or len(unknown) <= count:
            return FALSE if count < 0 else TRUE
        if count == 0:
            return negated(self.any(unknown))
        if count == len(unknown) - 1:
            return negated(self.all(unknown))
        return self._gate(f"((_ at-most {count}) {' '.join(unknown)})")

    def between(self, terms: list[str], low: int, high: int | None) -> str:
        enough = negated(self.at_most(terms, low - 1))
        return enough if high is None else self.both(enough, self.at_most(terms, high))

    def _junction(self, operator: str, neutral: str, terms: Iterable[str]) -> str:
        parts = dict.fromkeys(terms)
        parts.pop(neutral, None)
        if (decisive := negated(neutral)) in parts:
            return decisive
        if len(parts) < 2:
            return next(iter(parts), neutral)
        return self._gate(f"({operator} {' '.join(parts)})")

    def _gate(self, body: str) -> str:
        if (name := self._gates.get(body)) is None:
            if len(self._gates) >= MOST_GATES:
                raise TooLarge
            name = self._gates[body] = f"g{len(self._gates)}"
            self._lines.append(f"(define-const {name} Bool {body})")
        return name
