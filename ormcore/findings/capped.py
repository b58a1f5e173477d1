"""`capped`: the object types that constraints hold below what their own identifier allows."""

from ormcore.findings.finding import Finding, grouped, to_examine
from ormcore.prover.explain.wording import explain_bound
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
