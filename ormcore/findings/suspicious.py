"""`suspicious`: an allowed value that looks like a whole list, typed as one value."""

import re

from ormcore.findings.finding import Finding, Fix, to_examine
from ormcore.language.bounds import holder_of_values
from ormcore.language.english import listing
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import span_of
from ormcore.values.domains.data_types import canonical, data_type_of

_SEPARATORS = ("\n", ";", "|", ",", "、", "，", "/")
_ONE_NUMBER = re.compile(r"[-+]?\d+(,\d+|(,\d{3})+(\.\d+)?)")
_ONE_PATH = re.compile(r"[\d/]+|.*//.*|/.*")
_QUOTED = 6  # values in a message


def suspicious_findings(schema: Schema) -> list[Finding]:
    """A warning for each value constraint with such a value, with the fix of splitting it."""
    constraints = (constraint for constraint in schema.constraints if constraint.kind == "value")
    return [finding for constraint in constraints if (finding := _warning(schema, constraint))]


def _warning(schema: Schema, constraint: ValueConstraint) -> Finding | None:
    value_type = value_type_of(schema, schema.player.get(constraint.subject, constraint.subject))
    singles = [allowed.low for allowed in constraint.ranges if allowed.low == allowed.high]
    # Where several values have a separator, as "Smith, Jo" and "Lee, Ann" do, it belongs to them.
    marked = [value for value in singles if value and any(mark in value for mark in _SEPARATORS)]
    if value_type is None or len(marked) != 1:
        return None
    value, alone = marked[0], len(constraint.ranges) == 1
    items = _items(data_type_of(schema, value_type), value, alone)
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


def _items(data_type: DataType, value: str, alone: bool) -> list[str]:
    """The values that a value seems to list; none if it is likely to be one value after all.

    A type with a single value is odd in itself, so two items are then enough.
    """
    is_text = data_type.kind in ("text", "unspecified")
    if _ONE_NUMBER.fullmatch(value) or (not is_text and canonical(data_type, value) is not None):
        return []
    separator = next(mark for mark in _SEPARATORS if mark in value)
    if separator == "/" and _ONE_PATH.fullmatch(value):
        return []
    inner = value.strip()
    inner = inner[1:-1] if inner[:1] + inner[-1:] in ("{}", "[]", "()") else inner
    typed = [item for part in inner.split(separator) if (item := part.strip().strip("'\"‘’“”"))]
    if len(typed) < (2 if alone and separator != "/" else 3):
        return []
    if not alone and any(len(item.split()) > 2 for item in typed):
        return []
    items = [canonical(data_type, item) for item in typed]
    return [] if None in items else list(dict.fromkeys(filter(None, items)))
