"""Propositional formulas as clauses. A term is a literal: a variable's number, or minus that."""

from collections.abc import Iterable

Term = int
Clause = tuple[Term, ...]  # the garbage collector passes over tuples of numbers, but not lists
TRUE, FALSE = 1, -1
MOST_VARIABLES = 300_000


class TooHard(Exception):
    """The formula would take longer to write or to solve than any user would wait."""


class Formula:
    """A growing set of clauses, written through gates.

    A gate is true exactly when its formula is. Constants fold, and equal gates are shared.
    """

    def __init__(self) -> None:
        self._clauses: list[Clause] = [(TRUE,)]
        self._gates: dict[tuple[Term, ...], Term] = {}
        self._last = TRUE
        self._likely: set[Term] = set()

    @property
    def size(self) -> int:
        """The number of variables."""
        return self._last

    def flush(self) -> list[Clause]:
        """The clauses that were written since the last flush."""
        clauses, self._clauses = self._clauses, []
        return clauses

    def variable(self, likely: bool = False) -> Term:
        """A new variable. The solver first tries the `likely` ones as true."""
        self._last += 1
        if likely:
            self._likely.add(self._last)
        return self._last

    def guess(self, likely: bool) -> list[Term]:
        """A value for every variable to try first: the likely unknowns true, or none at all.

        The gates get the values that follow, or the solver would trip over its own first guesses.
        """
        true = {TRUE, *(self._likely if likely else ())}
        for parts, gate in self._gates.items():
            for part in parts:
                if (abs(part) in true) != (part > 0):
                    break
            else:
                true.add(gate)
        return [term if term in true else -term for term in range(1, self._last + 1)]

    def require(self, *alternatives: Term) -> None:
        """Adds a clause: at least one of the terms must hold."""
        if TRUE not in alternatives:
            self._clauses.append(alternatives or (FALSE,))

    def switch(self, term: Term) -> Term:
        """A variable that, when it is assumed, makes a term hold."""
        switch = self.variable()
        self.require(-switch, term)
        return switch

    def all(self, terms: Iterable[Term]) -> Term:
        """The conjunction of some terms."""
        distinct = set(terms)
        distinct.discard(TRUE)
        if FALSE in distinct or len(distinct) < 2:
            return FALSE if FALSE in distinct else next(iter(distinct), TRUE)
        parts = tuple(sorted(distinct))
        if (gate := self._gates.get(parts)) is None:
            gate = self._new_gate(parts)
            self._clauses += [(-gate, part) for part in parts]
            self._clauses.append((gate, *[-part for part in parts]))
        return gate

    def both(self, one: Term, other: Term) -> Term:
        """`all` for two terms, which is most of them."""
        if one == FALSE or other in (TRUE, one):
            return one
        if one == TRUE or other == FALSE:
            return other
        parts = (one, other) if one < other else (other, one)
        if (gate := self._gates.get(parts)) is None:
            gate = self._new_gate(parts)
            self._clauses += ((-gate, one), (-gate, other), (gate, -one, -other))
        return gate

    def any(self, terms: Iterable[Term]) -> Term:
        """The disjunction of some terms."""
        return -self.all([-term for term in terms])

    def implies(self, condition: Term, consequence: Term) -> Term:
        return -self.both(condition, -consequence)

    def at_most(self, terms: Iterable[Term], count: int) -> Term:
        """A sequential counter: `reached[n]` says that more than n of the terms so far hold."""
        possible = [term for term in terms if term != FALSE]
        if count < 0 or len(possible) <= count:
            return FALSE if count < 0 else TRUE
        reached, excess, both = [FALSE] * count, [], self.both
        for term in possible:
            carries = [term]
            for below in reached:
                carries.append(both(term, below))
            excess.append(carries.pop())
            for at, carry in enumerate(carries):
                reached[at] = -both(-reached[at], -carry)
        return -self.any(excess)

    def between(self, terms: list[Term], low: int, high: int | None) -> Term:
        """The term that says that from `low` to `high` of some terms hold."""
        enough = -self.at_most(terms, low - 1)
        return enough if high is None else self.both(enough, self.at_most(terms, high))

    def _new_gate(self, parts: tuple[Term, ...]) -> Term:
        self._last += 1
        if self._last > MOST_VARIABLES:
            raise TooHard
        self._gates[parts] = self._last
        return self._last
