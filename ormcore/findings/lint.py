"""The findings that show in how a schema is written, and that need no proof.

`incomplete` is what it has yet to state, `redundant` a constraint that adds nothing, and
`suspicious` an allowed value that looks like a whole list.
"""

from ormcore.findings.finding import Finding, Fix, grouped, to_examine
from ormcore.language.bounds import holder_of_values
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing
from ormcore.language.readings import fact_phrase, player_names
from ormcore.schema.constraints import Constraint, ValueConstraint, ValueRange
from ormcore.schema.constraints.implication import implies, implying
from ormcore.schema.constraints.wellformedness import why_malformed
from ormcore.schema.gaps import GapKind, gaps
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import span_of
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.literals import LIST_SEPARATORS, listed_in

_MESSAGES: dict[GapKind, str] = {
    "roles": "The fact type {name} has no roles.",
    "player": "“{phrase}” has a role without a player, so it gets no examples.",
    "reading": "The fact type {name} has no reading.",
    "uniqueness": "“{phrase}” has no uniqueness constraint, so one over all its roles is assumed.",
    "short_key": "“{phrase}” is not elementary: a uniqueness constraint leaves out more than one "
    "of its roles, so it can be split into smaller fact types.",
    "identifier": "{name} has no identifier, so its instances are only numbered.",
    "data_type": "{name} has no data type.",
}
_QUOTED = 6  # values in a message


def incomplete_findings(schema: Schema) -> list[Finding]:
    """One finding for each gap. A sketch lacks many data types, so those are grouped in one."""
    found: list[Finding] = []
    untyped: list[Finding] = []
    for gap in gaps(schema):
        examine = (gap.subject,) if gap.subject in schema.facts else ()
        phrase = fact_phrase(schema, gap.subject) if examine else ""
        message = _MESSAGES[gap.kind].format(name=schema.name_of(gap.subject), phrase=phrase)
        finding = Finding("incomplete", gap.subject, message, gap.constraints, examine)
        (untyped if gap.kind == "data_type" else found).append(finding)
    return found + grouped(untyped)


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


def suspicious_findings(schema: Schema) -> list[Finding]:
    """A warning for each value constraint with such a value, with the fix of splitting it."""
    constraints = (constraint for constraint in schema.constraints if constraint.kind == "value")
    return [finding for constraint in constraints if (finding := _warning(schema, constraint))]


def _warning(schema: Schema, constraint: ValueConstraint) -> Finding | None:
    value_type = value_type_of(schema, schema.player.get(constraint.subject, constraint.subject))
    singles = [allowed.low for allowed in constraint.ranges if allowed.low == allowed.high]
    # Where several values have a separator, as "Smith, Jo" and "Lee, Ann" do, it belongs to them.
    marked = [
        value for value in singles if value and any(mark in value for mark in LIST_SEPARATORS)
    ]
    if value_type is None or len(marked) != 1:
        return None
    value, alone = marked[0], len(constraint.ranges) == 1
    items = listed_in(data_type_of(schema, value_type), value, alone)
    if not items:
        return None
    split = [ValueRange(low=item, high=item) for item in items]
    whole = ValueRange(low=value, high=value)
    ranges = (part for old in constraint.ranges for part in (split if old == whole else [old]))
    fixed = constraint.but(ranges=tuple(dict.fromkeys(ranges)))
    holder = holder_of_values(schema, constraint.subject)
    meant = listing((f"'{item}'" for item in items), most=_QUOTED)
    message = (
        f"{'The only' if alone else 'One'} possible value of {holder} is '{value}', "
        f"which looks like a list. It may be meant as {len(items)} values: {meant}."
    )
    subject, ids = span_of(schema, constraint.id)[0], (constraint.id,)
    fix = Fix(f"Split into {len(items)} values", constraint.id, fixed)
    return Finding("suspicious", subject, message, ids, to_examine(schema, subject, ids), fix=fix)
