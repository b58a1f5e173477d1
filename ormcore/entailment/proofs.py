"""Proofs that a rule follows from a schema: from one constraint's form, or by z3."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import assert_never

from ormcore.progress import Progress
from ormcore.prover.rules.goals import demands_of
from ormcore.prover.rules.refutation import refute
from ormcore.prover.rules.theory import Theory, theory_of
from ormcore.prover.smt.axioms import SPELT_OUT_UP_TO, constraint_axioms
from ormcore.prover.smt.logic import Logic
from ormcore.prover.smt.script import Core, ScriptTooLarge, SmtBudget, all_of, any_of, negated
from ormcore.prover.smt.vocabulary import Match, all_different
from ormcore.schema.cases import Case
from ormcore.schema.comparison import meaning_of
from ormcore.schema.constraints import (
    Cardinality,
    Conditional,
    Constraint,
    Frequency,
    Has,
    Ring,
    SetComparison,
    Uniqueness,
    subjects_of,
    valued_subjects,
)
from ormcore.schema.constraints.conditions import all_of as each_of
from ormcore.schema.constraints.conditions import negation
from ormcore.schema.constraints.implication import implying
from ormcore.schema.joins import counted_join, join_of
from ormcore.schema.model import Schema
from ormcore.sizing.inequalities import inclusions
from ormcore.values.domains.ranges import canonical_ranges

_BUDGET = SmtBudget(300_000, depth=24)


@dataclass(frozen=True, slots=True)
class Proved:
    """That a rule holds in every finite population of a schema, whatever its size."""

    constraints: tuple[str, ...]  # those it follows from; "domain:<type>" is a data type or a size


def plain_proof(schema: Schema, rule: Constraint) -> Proved | None:
    """A single constraint that says the same as a rule, or plainly more."""
    meaning = meaning_of(schema, rule, canonical_ranges)
    near = schema.constraints_on(*subjects_of(rule))
    same = (c for c in near if meaning_of(schema, c, canonical_ranges) == meaning)
    found = next(same, None) or next(iter(implying(schema, rule)), None)
    return Proved((found.id,)) if found else None


def solver_proof(premises: Schema, rule: Constraint, progress: Progress) -> Proved | None:
    """The constraints of a small, enforceable schema by which z3 rules out a rule's breach."""
    import z3

    from ormcore.prover.smt.session import Session

    idle = value_mentions(premises, rule)
    theory = theory_of(premises.with_constraints([*premises.constraints, *idle]), progress)
    try:
        encoding = _Breach(theory)
        goal = encoding.script.goal(encoding.of(rule))
        verdicts = Session(z3.Context(), encoding.script, _BUDGET, progress).unreachable([goal])
    except ScriptTooLarge:
        return None
    core = next((core for _, core in verdicts), None)
    return None if core is None else Proved(tuple(sorted({*core} - {i.id for i in idle})))


def value_mentions(schema: Schema, rule: Constraint) -> list[Conditional]:
    """Rules that forbid nothing, and that test the values which a rule reads.

    The solvers tell apart only the values that some constraint of their schema tests.
    """
    if not valued_subjects(rule):
        return []
    if rule.kind == "conditional":
        about, tests = schema.types_under(rule)[0], rule.tests
    else:
        subject = valued_subjects(rule)[0]
        about = schema.player.get(subject, subject)
        tests = [Has(subject=subject, ranges=rule.ranges if rule.kind == "value" else ())]
    both = each_of(tests)
    return [Conditional(id="entailment:values", about=about, where=both, then=both)]


class _Breach(Logic):
    """A schema in first-order logic, and the formula that a further rule is broken.

    That formula may say less than a breach does, never more, or a proof would be unsound. So it
    is not simply the negated axioms, which themselves may say less than their constraint.
    """

    def __init__(self, theory: Theory) -> None:
        def counted(case: Case) -> Core | None:
            found = refute(theory, demands_of(theory.schema, case))
            return found.constraints if found else None

        super().__init__(theory, theory.schema, counted)
        self._schema = theory.schema

    def of(self, rule: Constraint) -> str:
        match rule.kind:
            case "uniqueness" | "frequency":
                return any_of(self._miscounted(rule))
            case "mandatory":
                return negated(all_of(constraint_axioms(self._vocabulary, rule)))
            case "subset" | "equality" | "exclusion":
                return any_of(self._unmatched(rule))
            case "ring":
                return any_of(self._ring(rule))
            case "cardinality":
                return self._too_many(rule)
            case "value":
                about = self._schema.player.get(rule.subject, rule.subject)
                within = Has(subject=rule.subject, ranges=rule.ranges)
                return self.of(
                    Conditional(id="", about=about, where=within.but(ranges=()), then=within)
                )
            case "conditional" if rule.unique is None:
                return self._values.somewhere(rule, negation(rule.demand), shared=False)
            case "conditional" | "value_comparison":
                if rule.kind == "conditional" and rule.ignore_case:
                    rule = rule.but(unique=())  # logic knows no case, so any two may agree
                exact = list(self._values.of(rule))
                return negated(all_of(exact)) if exact else "true"
            case "opaque":
                return "true"
            case _:
                assert_never(rule)

    def _miscounted(self, rule: Uniqueness | Frequency) -> Iterator[str]:
        vocabulary, join = self._vocabulary, counted_join(self._schema, rule)
        low, high = (1, 1) if rule.kind == "uniqueness" else (rule.low, rule.high)
        first, one = vocabulary.bind(join)
        if high is not None:
            more, different = vocabulary.more_like(join, first, min(high, SPELT_OUT_UP_TO))
            yield (one + more).somewhere(different)
        if low > SPELT_OUT_UP_TO + 1:
            yield one.somewhere()
        elif low > 1:
            more, different = vocabulary.more_like(join, first, low - 1)
            yield one.somewhere(negated(more.somewhere(different)))

    def _unmatched(self, rule: SetComparison) -> Iterator[str]:
        excluding = rule.kind == "exclusion"
        for pair in combinations(rule.sequences, 2) if excluding else inclusions(rule):
            first, second = (join_of(self._schema, sequence) for sequence in pair)
            binding, here = self._vocabulary.bind(first)
            there = self._vocabulary.has_row(second, [binding[v] for v in first.outputs])
            yield here.somewhere(there if excluding else negated(there))

    def _ring(self, rule: Ring) -> Iterator[str]:
        """Logic cannot speak of a path of any length, so of a cycle it says only "some pair"."""
        for kind in rule.properties:
            exact = list(constraint_axioms(self._vocabulary, rule.but(properties=(kind,))))
            if exact and kind not in ("acyclic", "strongly_intransitive"):
                yield negated(all_of(exact))
            else:
                join = join_of(self._schema, rule.sequences[0])
                yield self._vocabulary.bind(join)[1].somewhere()

    def _too_many(self, rule: Cardinality) -> str:
        """More instances than a range from none upwards allows, which any breach has."""
        highs = [counts.high for counts in rule.ranges if counts.low <= 0]
        if None in highs:
            return "false"
        least = min(
            max((high + 1 for high in highs if high is not None), default=0), SPELT_OUT_UP_TO + 1
        )
        members = [self._vocabulary.member(rule.subject) for _ in range(least)]
        together = sum((match for _, match in members), Match())
        return together.somewhere(all_different([[thing] for thing, _ in members]))
