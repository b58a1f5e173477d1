"""The report's plausibility check: the size of each type, and what is suspicious about a schema."""

from collections.abc import Mapping
from dataclasses import dataclass

from ormcore.findings.empty import (
    empty_findings,
    with_proofs,
    without_contradictions,
)
from ormcore.findings.finding import Finding, in_order, to_examine
from ormcore.findings.limits import capped_findings, forced_findings, needs
from ormcore.findings.lint import incomplete_findings, redundant_findings, suspicious_findings
from ormcore.findings.undecided import analysable, out_of_budget_findings
from ormcore.progress import Progress, silent
from ormcore.prover.explain.wording import explain_bound
from ormcore.prover.rules.goals import containing_quantities
from ormcore.schema.cases import Case, condition_cases, significant_cases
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
    empty = _empty(prover.theory.bounds) | set(unreachable)
    filled = [*schema.types, *(fact.id for fact in schema.fact_types if fact.complete)]
    goals: list[Case | str] = [subject for subject in filled if subject not in empty]
    cases = significant_cases(analysed) + [
        c for c in condition_cases(analysed) if c.kind == "meets"
    ]
    goals += [c for c in cases if empty.isdisjoint(needs(analysed, c))]
    verdicts = prover.rule_out_all(goals).items()
    solved = {goal: proof for goal, proof in verdicts if proof and isinstance(goal, str)}
    bounds = with_proofs(prover.theory, unreachable, solved)
    empty = _empty(bounds)
    forced = {
        goal: proof
        for goal, proof in verdicts
        if proof and isinstance(goal, Case) and empty.isdisjoint(needs(analysed, goal))
    }
    given_up = (containing_quantities(analysed, goal)[0] for goal, proof in verdicts if not proof)
    progress("Wording the findings…")
    findings = [
        *empty_findings(prover, bounds, unreachable, solved),
        *forced_findings(analysed, forced),
        *capped_findings(analysed, bounds, empty),
        *suspicious_findings(schema),
        *incomplete_findings(schema),
        *redundant_findings(schema),
        *left_out,
        *out_of_budget_findings(analysed, (owner for owner in given_up if owner not in empty)),
    ]
    sizes = {subject: bounds.sizes.get(subject) for subject in (*schema.types, *schema.facts)}
    return CheckReport(analysed, sizes, in_order(findings), bounds)


def _empty(bounds: Bounds) -> set[str]:
    return {str(quantity) for quantity, size in bounds.sizes.items() if size == 0}
