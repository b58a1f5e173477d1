"""A part of a schema in first-order logic, with lemmas that hold since populations are finite."""

from collections.abc import Callable

from ormcore.prover.rules.goals import Goal
from ormcore.prover.rules.theory import Theory
from ormcore.prover.smt.axioms import SPELT_OUT_UP_TO, constraint_axioms, fact_axioms
from ormcore.prover.smt.script import any_of, implies, negated, same
from ormcore.prover.smt.value_axioms import ValueAxioms
from ormcore.prover.smt.vocabulary import THING, Vocabulary
from ormcore.schema.cases import Case, fact_cases, side_of
from ormcore.schema.constraints import JoinPath, RoleSequence, ValueConstraint
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.sizing.sizes import Bound, constraints_of

Counted = Callable[[Case], tuple[str, ...] | None]
"""The constraints by which counting rules a case out, if it does."""


class Logic:
    """`part`, a restriction of the theory's schema, as first-order formulas for z3."""

    def __init__(self, theory: Theory, part: Schema, counted: Counted) -> None:
        self._vocabulary = vocabulary = Vocabulary(theory.schema)
        self.script = vocabulary.script
        for arrow in part.subtypings:
            thing, below = vocabulary.member(arrow.subtype)
            self.script.state(below.always(vocabulary.holds(arrow.supertype, thing)))
        for fact in part.fact_types:
            for axiom in fact_axioms(vocabulary, fact, fact.id in part.objectifier):
                self.script.state(axiom)
        self._values, valued = ValueAxioms(vocabulary), compares_values(part)
        for constraint in part.constraints:
            for axiom in (
                *constraint_axioms(vocabulary, constraint),
                *(self._values.of(constraint) if valued else ()),
            ):
                self.script.state(axiom, [constraint.id])
        self._state_lemmas(theory, part, counted)

    def goal(self, goal: Goal) -> str:
        return self.script.goal(self._reached(goal))

    def _state_lemmas(self, theory: Theory, part: Schema, counted: Counted) -> None:
        """First-order logic cannot say "finite", so what follows from that is handed to it."""
        for subject in (*part.types, *part.roles):
            if (bound := theory.bounds.why.get(subject)) and bound.size <= SPELT_OUT_UP_TO:
                self.script.state(self._at_most(bound), constraints_of((bound,)))
        for end in theory.chain_ends:
            if end.has in part.roles:
                ends = implies([self._some(end.has)], self._some(end.has, end.lacks))
                self.script.state(ends, end.constraints)
        for fact in part.facts:
            for case in fact_cases(theory.schema, fact):
                if constraints := counted(case):
                    self.script.state(negated(self._reached(case)), constraints)

    def _at_most(self, bound: Bound) -> str:
        thing, member = self._vocabulary.member(str(bound.subject))
        few = [self.script.fresh(THING) for _ in range(bound.size)]
        return member.always(any_of(same([thing], [known]) for known in few))

    def _some(self, has: str, lacks: str | None = None) -> str:
        thing, member = self._vocabulary.member(has)
        return member.somewhere(
            negated(self._vocabulary.being(lacks, thing).somewhere()) if lacks else "true"
        )

    def _reached(self, goal: Goal) -> str:
        schema = self._vocabulary.schema
        if not isinstance(goal, Case):
            if goal in schema.facts:
                return self._some(schema.facts[goal].role_ids[0])
            return self._some(goal) if goal else "true"
        if side := side_of(schema, goal):
            return self._values.somewhere(*side, shared=goal.kind == "shares")
        if goal.kind == "absent":
            return self._some(schema.player[goal.roles[0]], goal.roles[0])
        if goal.kind != "repeat":
            return self._exactly(join_of(schema, RoleSequence(roles=goal.roles)), goal.count)
        if fact := schema.facts.get(goal.fact):
            whole = join_of(schema, RoleSequence(roles=fact.role_ids))
            return self._repeated(whole, [role in goal.roles for role in fact.role_ids])
        derived = derived_fact_type(schema, schema.constraint[goal.fact])
        if derived is None:
            return "true"
        return self._repeated(derived.join, [role in goal.roles for role in derived.roles])

    def _repeated(self, join: JoinPath, shared: list[bool]) -> str:
        agreed = [output for output, agree in zip(join.outputs, shared, strict=True) if agree]
        first, one = self._vocabulary.bind(join)
        second, other = self._vocabulary.bind(join, {output: first[output] for output in agreed})
        differing = [
            output for output, agree in zip(join.outputs, shared, strict=True) if not agree
        ]
        return (one + other).somewhere(*(negated(same([first[v]], [second[v]])) for v in differing))

    def _exactly(self, join: JoinPath, count: int) -> str:
        first, one = self._vocabulary.bind(join)
        more, different = self._vocabulary.more_like(
            join, first, min(count, SPELT_OUT_UP_TO + 1) - 1
        )
        conditions = [more.somewhere(different)]
        if count <= SPELT_OUT_UP_TO:
            more, different = self._vocabulary.more_like(join, first, count)
            conditions.append(negated(more.somewhere(different)))
        return one.somewhere(*conditions)


def compares_values(part: Schema) -> bool:
    """Whether values matter in a way that their mere number does not capture."""
    restricted = [rule.subject for rule in part.constraints if isinstance(rule, ValueConstraint)]
    overlapping = any(rule in part.roles or part.supertypes(rule) for rule in restricted)
    return overlapping or any(
        c.kind in ("value_comparison", "conditional") for c in part.constraints
    )
