"""`suspicious`: an allowed value that looks like a whole list, typed as one value."""

from ormcore.findings.finding import Finding, Fix, to_examine
from ormcore.language.bounds import holder_of_values
from ormcore.language.english import listing
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import span_of
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.literals import LIST_SEPARATORS, listed_in

_QUOTED = 6  # values in a message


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
