"""The report's plausibility check: the size of each type, and what is suspicious about a schema."""

from collections.abc import Mapping
from dataclasses import dataclass

from ormcore.findings.capped import capped_findings
from ormcore.findings.empty import (
    empty_findings,
    with_proofs,
    without_contradictions,
    without_required_repeats,
)
from ormcore.findings.finding import Finding, in_order, to_examine
from ormcore.findings.forced import forced_findings, needs
from ormcore.findings.incomplete import incomplete_findings
from ormcore.findings.undecided import analysable, out_of_budget_findings
from ormcore.progress import Progress, silent
from ormcore.prover.explain.wording import explain_bound
from ormcore.prover.proofs import Proof, Prover
from ormcore.prover.rules.goals import Goal, containing_quantities
from ormcore.schema.cases import Case, significant_cases
from ormcore.schema.model import Schema
from ormcore.sizing.sizes import Bounds, constraints_of


@dataclass(frozen=True)
class CheckReport:
    """The result of the plausibility check: the analysed schema, its sizes and its findings."""

    schema: Schema
    sizes: Mapping[str, int | None]  # the most instances of each object type and fact type
    findings: tuple[Finding, ...]
    bounds: Bounds

    def why(self, subject: str) -> str:
        """The reason for a type's size; empty if it has no bound."""
        if empty := self._emptiness(subject):
            return empty.message
        bound = self.bounds.why.get(subject)
        return explain_bound(self.schema, bound) if bound else ""

    def examine(self, subject: str) -> tuple[str, ...]:
        """The fact types that give a type its size."""
        if empty := self._emptiness(subject):
            return empty.examine
        bound = self.bounds.why.get(subject)
        return to_examine(self.schema, subject, constraints_of((bound,) if bound else ()))

    def _emptiness(self, subject: str) -> Finding | None:
        empty = (e for f in self.findings if f.kind == "empty" for e in (f, *f.consequences))
        return next((finding for finding in empty if finding.subject == subject), None)


def check(schema: Schema, progress: Progress = silent) -> CheckReport:
    """Sizes and findings. Nothing is reported `empty` or `forced` without a proof."""
    analysed, left_out = analysable(schema)
    prover, unreachable = without_contradictions(analysed, progress)
    bounds = prover.theory.bounds
    subjects = [*schema.types, *schema.facts]
    empty = {subject for subject in subjects if bounds.sizes.get(subject) == 0} | set(unreachable)
    proofs, out_of_budget = _prove_all(prover, empty, progress)
    solved = {goal: proof for goal, proof in proofs.items() if isinstance(goal, str)}
    solved = without_required_repeats(prover, proofs) | solved
    bounds = with_proofs(prover.theory, unreachable, solved)
    empty = {subject for subject in subjects if bounds.sizes.get(subject) == 0}
    cases = {
        goal: proof
        for goal, proof in proofs.items()
        if isinstance(goal, Case) and empty.isdisjoint(needs(analysed, goal))
    }
    progress("Wording the findings…")
    findings = [
        *empty_findings(prover, bounds, unreachable, solved),
        *forced_findings(analysed, cases),
        *capped_findings(analysed, bounds, empty),
        *incomplete_findings(schema),
        *left_out,
        *out_of_budget_findings(
            analysed, (subject for subject in out_of_budget if subject not in empty)
        ),
    ]
    sizes = {subject: bounds.sizes.get(subject) for subject in subjects}
    return CheckReport(analysed, sizes, in_order(findings), bounds)


def _prove_all(
    prover: Prover, empty: set[str], progress: Progress
) -> tuple[dict[Goal, Proof], list[str]]:
    """The goals that can be ruled out, and the types on which the solver's budget ran out."""
    from ormcore.prover.smt.prover import SmtProver  # loads z3

    schema = prover.schema
    subjects = [*schema.types, *(fact.id for fact in schema.fact_types if fact.complete)]
    open_goals: list[Goal] = [subject for subject in subjects if subject not in empty]
    proofs: dict[Goal, Proof] = {}
    for case in significant_cases(schema):
        if empty.isdisjoint(needs(schema, case)):
            progress("Checking the significant cases…")
            if proof := prover.rule_out(case, solve=False):
                proofs[case] = proof
            else:
                open_goals.append(case)
    out_of_budget: dict[Goal, str] = {}
    for goal, core in SmtProver(prover.theory, progress).rule_out_all(open_goals):
        if core is None:
            out_of_budget[goal] = containing_quantities(schema, goal)[0]
        elif goal not in proofs:
            proofs[goal] = prover.from_core(core)
    return proofs, [owner for goal, owner in out_of_budget.items() if goal not in proofs]
