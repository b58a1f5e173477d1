"""A schema's types, fact types and joins as first-order formulas over one sort of things."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations, count

from ormcore.prover.smt.script import Script, all_of, implies, negated, same
from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import quantity_of

THING = "Thing"
Binding = dict[int, str]
_WEIGHT_OF_NEW_THINGS = 3


@dataclass(frozen=True, slots=True)
class Match:
    """Things that stand in some relations. z3 applies a rule wherever it meets those atoms."""

    variables: tuple[str, ...] = ()
    atoms: tuple[str, ...] = ()

    def __add__(self, other: "Match") -> "Match":
        return Match(self.variables + other.variables, self.atoms + other.atoms)

    def always(self, then: str) -> str:
        return self._quantified("forall", implies(self.atoms, then))

    def calls_for(self, then: str) -> str:
        """The same for a rule that brings in new things, which z3 should not follow far."""
        return self._quantified("forall", implies(self.atoms, then), _WEIGHT_OF_NEW_THINGS)

    def somewhere(self, *conditions: str) -> str:
        return self._quantified("exists", all_of([*self.atoms, *conditions]))

    def _quantified(self, quantifier: str, formula: str, weight: int = 1) -> str:
        if not self.variables:
            return formula
        declared = " ".join(f"({variable} {THING})" for variable in self.variables)
        pattern = " ".join(
            a for a in self.atoms if any(variable in a for variable in self.variables)
        )
        return f"({quantifier} ({declared}) (! {formula} :weight {weight} :pattern ({pattern})))"


def all_different(rows: Sequence[Sequence[str]]) -> str:
    """The formula that no two of the rows are equal."""
    return all_of(negated(same(a, b)) for a, b in combinations(rows, 2))


class Vocabulary:
    """The predicates, functions and variables for one schema, declared in `script` on use."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.script = Script(f"(declare-sort {THING} 0)")
        self._numbers = count()

    def variables(self, how_many: int) -> tuple[str, ...]:
        """New names, of which none is part of another."""
        return tuple(f"x{next(self._numbers)}_" for _ in range(how_many))

    def apply(self, meaning: Hashable, sort: str, *things: str) -> str:
        return f"({self.script.symbol(meaning, sort, [THING] * len(things))} {' '.join(things)})"

    def holds(self, predicate: str, *things: str) -> str:
        """That a thing is of an object type, or that some things are a row of a fact type."""
        return self.apply(("holds", predicate), "Bool", *things)

    def objectifies(self, fact_id: str, thing: str, row: Sequence[str]) -> str:
        return self.apply(("objectifies", fact_id), "Bool", thing, *row)

    def being(self, subject: str, thing: str) -> Match:
        """That a thing is of an object type, or plays a role or a subtyping."""
        fact = self.schema.fact_of.get(subject)
        if fact is None:
            return Match((), (self.holds(quantity_of(self.schema, subject), thing),))
        others, at = self.variables(len(fact.roles) - 1), self.schema.position[subject]
        return Match(others, (self.holds(fact.id, *others[:at], thing, *others[at:]),))

    def member(self, subject: str) -> tuple[str, Match]:
        """A new variable for whatever is of an object type, or plays a role or a subtyping."""
        (thing,) = self.variables(1)
        return thing, Match((thing,)) + self.being(subject, thing)

    def bind(self, join: JoinPath, given: Binding | None = None) -> tuple[Binding, Match]:
        """A term for each variable of a join, and that the join holds of them."""
        used = [v for step in join.steps for v in (*step.variables, step.object) if v is not None]
        free = [variable for variable in dict.fromkeys(used) if variable not in (given or {})]
        new = self.variables(len(free))
        binding = (given or {}) | dict(zip(free, new, strict=True))
        return binding, Match(new, tuple(self._step(step, binding) for step in join.steps))

    def has_row(self, join: JoinPath, row: Sequence[str]) -> str:
        """That some binding of a join has these outputs."""
        binding, match = self.bind(join, dict(zip(join.outputs, row, strict=True)))
        return match.somewhere(same([binding[output] for output in join.outputs], row))

    def _step(self, step: PathStep, binding: Binding) -> str:
        row = [binding[variable] for variable in step.variables]
        if step.object is None:
            return self.holds(step.predicate, *row)
        return self.objectifies(step.predicate, binding[step.object], row)

    def more_like(self, join: JoinPath, first: Binding, how_many: int) -> tuple[Match, str]:
        """So many more bindings with the outputs of the first, and that they all differ."""
        others = [self.bind(join, {v: first[v] for v in join.outputs}) for _ in range(how_many)]
        rows = [[binding[v] for v in first] for binding in (first, *(b for b, _ in others))]
        return sum((match for _, match in others), Match()), all_different(rows)
