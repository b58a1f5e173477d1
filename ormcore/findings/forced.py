"""`forced`: the significant cases that occur in no finite population."""

from collections.abc import Mapping

from ormcore.findings.finding import Finding, grouped, to_examine
from ormcore.language.examples import verbalize_case
from ormcore.prover.proofs import Proof
from ormcore.prover.rules.goals import containing_quantities
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema


def needs(schema: Schema, case: Case) -> list[str]:
    """The types that must have instances for a case. If one is empty, that is the finding."""
    return (
        [schema.player[case.roles[0]]]
        if case.kind == "absent"
        else containing_quantities(schema, case)
    )


def forced_findings(schema: Schema, proofs: Mapping[Case, Proof]) -> list[Finding]:
    """One finding for each set of constraints, with the other cases that it rules out."""
    by_cause: dict[frozenset[str], list[Finding]] = {}
    for case, proof in proofs.items():
        if _is_stated(schema, case, proof):
            continue
        subject = containing_quantities(schema, case)[0]
        example = verbalize_case(schema, case).removesuffix(".")
        message = f"“{example}” looks allowed, but never happens. {proof.reason}"
        examine = to_examine(schema, subject, proof.constraints)
        finding = Finding("forced", subject, message, proof.constraints, examine)
        by_cause.setdefault(frozenset(proof.constraints), []).append(finding)
    return [finding for group in by_cause.values() for finding in grouped(group)]


def _is_stated(schema: Schema, case: Case, proof: Proof) -> bool:
    """Whether a unary cannot repeat just because "at most one" is said of it."""
    fact = schema.facts.get(case.fact)
    rules = [schema.constraint.get(rule) for rule in proof.constraints]
    stated = all(r and r.kind == "cardinality" and r.subject in schema.fact_of for r in rules)
    return (
        stated and case.kind == "repeat" and fact is not None and len(fact.roles) == 1 == len(rules)
    )
