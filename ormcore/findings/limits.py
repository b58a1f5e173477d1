"""`capped` and `forced`: where constraints allow less than they seem to.

A type is capped if it must have fewer instances than its identifier allows. A significant case,
such as a repeated value, is forced out if it occurs in no finite population.
"""

from collections.abc import Mapping

from ormcore.findings.finding import Finding, grouped, to_examine
from ormcore.language.examples import verbalize_case
from ormcore.prover.explain.wording import explain_bound
from ormcore.prover.proofs import Proof
from ormcore.prover.rules.goals import containing_quantities
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Mandatory
from ormcore.schema.model import Schema
from ormcore.schema.view import restrict
from ormcore.sizing.premises import PRACTICALLY_UNBOUNDED, Inequality
from ormcore.sizing.sizes import Bound, Bounds, constraints_of, max_size_by_identifier, premises_of

_NARROW_DATA_TYPE = 1000  # a limit that only a wider data type sets is no news


def capped_findings(schema: Schema, bounds: Bounds, empty: set[str]) -> list[Finding]:
    """One finding for each type where a cap begins, with the types that it passes on to."""
    candidates = (bounds.why[type_id] for type_id in schema.types if type_id in bounds.why)
    capped = {
        str(b.subject): b for b in candidates if b.subject not in empty and _is_cap(schema, b)
    }
    by_cause: dict[str, list[Finding]] = {}
    for subject, bound in capped.items():
        root = [str(step.subject) for step in bound.chain() if step.subject in capped][-1]
        ids = constraints_of((bound,))
        message = explain_bound(schema, bound)
        finding = Finding("capped", subject, message, ids, to_examine(schema, subject, ids))
        group = by_cause.setdefault(root, [])
        group.insert(0 if root == subject else len(group), finding)
    return [finding for group in by_cause.values() for finding in grouped(group)]


def _is_cap(schema: Schema, bound: Bound) -> bool:
    subject = str(bound.subject)
    if bound.size >= PRACTICALLY_UNBOUNDED:
        return False
    allowed = max_size_by_identifier(schema, subject)
    if allowed is not None and allowed <= bound.size:
        return False
    rules = [premise for premise in premises_of((bound,)) if isinstance(premise, Inequality)]
    if any(rule.ground == "data_type" and rule.factor > _NARROW_DATA_TYPE for rule in rules):
        return False
    if schema.types[subject].kind == "value" and _is_implied(schema, rules[0]):
        return False  # there are only as many names as things to name
    own = restrict(schema, [subject])
    stated = (
        constraint_id
        for constraint_id in constraints_of((bound,))
        if constraint_id in schema.constraint
    )
    return any(constraint_id not in own.constraint for constraint_id in stated)


def _is_implied(schema: Schema, rule: Inequality) -> bool:
    stated = (schema.constraint.get(constraint_id) for constraint_id in rule.constraints)
    return any(isinstance(constraint, Mandatory) and constraint.implied for constraint in stated)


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
