"""`redundant`: the constraints that another one repeats or implies."""

from ormcore.findings.finding import Finding, Fix, to_examine
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing
from ormcore.language.readings import player_names
from ormcore.schema.constraints import Constraint
from ormcore.schema.constraints.implication import implies, implying
from ormcore.schema.constraints.wellformedness import why_malformed
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import span_of


def redundant_findings(schema: Schema) -> list[Finding]:
    """A note for each such constraint. Removing all of them leaves the meaning as it is.

    Of duplicates, the one that identifies a type stays, or else the first.
    """
    identifiers = {object_type.identifier for object_type in schema.object_types}
    stated = [c for c in schema.constraints if not (c.kind == "mandatory" and c.implied)]
    stated.sort(key=lambda constraint: constraint.id not in identifiers)
    kept = {constraint.id for constraint in stated}
    found = []
    for constraint in reversed(stated):
        others = (other for other in implying(schema, constraint) if other.id in kept)
        reasons = [other for other in others if not why_malformed(schema, other)]
        if reasons and not why_malformed(schema, constraint):
            kept.remove(constraint.id)
            found.append(_note(schema, constraint, reasons, constraint.id not in identifiers))
    return found[::-1]


def _note(
    schema: Schema, constraint: Constraint, reasons: list[Constraint], removable: bool
) -> Finding:
    def quoted(rule: Constraint) -> str:
        return f"“{verbalize_constraint(schema, rule, brief=True).removesuffix('.')}”"

    equivalent = next((other for other in reasons if implies(schema, constraint, other)), None)
    if equivalent:
        message, title = f"{quoted(constraint)} is stated twice.", "Remove the duplicate"
    else:
        implied = quoted(constraint)
        if constraint.kind == "uniqueness" and schema.is_internal(constraint.roles):
            names = player_names(schema, schema.fact_of[constraint.roles[0]], numbered=True)
            implied = f"The uniqueness constraint on {listing(names[r] for r in constraint.roles)}"
        message = f"{implied} adds nothing, since it follows from {quoted(reasons[0])}."
        title = "Remove the implied constraint"
    subject, ids = span_of(schema, constraint.id)[0], (constraint.id, (equivalent or reasons[0]).id)
    fix = Fix(title, constraint.id) if removable else None
    return Finding("redundant", subject, message, ids, to_examine(schema, subject, ids), fix=fix)
