"""The counts and values that lie just outside what a constraint allows."""

from collections.abc import Iterator
from itertools import chain, islice

from ormcore.checker.constraints import is_within
from ormcore.schema.constraints import Cardinality, Frequency, ValueConstraint
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import allows, in_domain, restrictions
from ormcore.values.domains.ranges import pieces
from ormcore.values.domains.spans import Span
from ormcore.values.supply import gen_inst

_VALUES_TRIED = 30  # besides one for each value that the constraint lists


def counts_outside(rule: Frequency) -> list[int]:
    """The counts just below and just above a frequency."""
    return [rule.low - 1] * (rule.low > 1) + ([] if rule.high is None else [rule.high + 1])


def sizes_outside(rule: Cardinality) -> list[int]:
    """The sizes just beside the ranges of a cardinality."""
    edges = [allowed.low - 1 for allowed in rule.ranges]
    edges += [allowed.high + 1 for allowed in rule.ranges if allowed.high is not None]
    return sorted(
        {n for n in edges if n >= 0 and not any(is_within(n, r.low, r.high) for r in rule.ranges)}
    )


def value_outside(schema: Schema, rule: ValueConstraint) -> str | None:
    """A value of the right type that this constraint refuses and, if possible, no other does."""
    value_type = value_type_of(schema, schema.player.get(rule.subject, rule.subject)) or ""
    data_type = judged_data_type(schema, rule.subject)
    others = [other for other in restrictions(schema, rule.subject) if other.id != rule.id]
    for binding in (others, []):
        supply = gen_inst(schema, value_type, binding, None)
        tried = _VALUES_TRIED + len(rule.ranges)
        for value in chain(_beside_ranges(schema, rule), islice(supply, tried)):
            refused = not allows(data_type, rule.ranges, value)
            kept = all(allows(data_type, other.ranges, value) for other in binding)
            if (
                refused
                and kept
                and not _spells_out(rule, value)
                and in_domain(schema, value_type, value)
            ):
                return value
    return None


def _spells_out(rule: ValueConstraint, value: str) -> bool:
    """Whether a value could be taken for a listed one, as "Female" could for "F"."""
    codes = (r.low.casefold() for r in rule.ranges if r.low and r.low == r.high and r.low.isalpha())
    return any(value.casefold().startswith(code) for code in codes)


def _beside_ranges(schema: Schema, rule: ValueConstraint) -> Iterator[str]:
    for piece in pieces(judged_data_type(schema, rule.subject), rule.ranges):
        if isinstance(piece, Span) and piece.line != "character":
            stride = max(piece.step or 1, 1)
            if piece.high is not None:
                yield piece.spell(piece.high + stride * (not piece.high_open))
            if piece.low is not None:
                yield piece.spell(piece.low - stride * (not piece.low_open))
