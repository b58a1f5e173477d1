"""The constraints that follow from a CHECK, found by trying it on representative rows.

So every spelling of a rule reads the same, and a row passes where the condition is unknown.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, groupby, product
from math import ceil, floor, prod
from typing import Any

from sqlglot import exp

from ormcore.relational.checks.evaluation import ColumnValues, Unsupported, truth
from ormcore.relational.checks.representatives import Uses, representatives, uses_of
from ormcore.schema.constraints import Operator, ValueRange
from ormcore.schema.constraints.operators import OUTCOMES, operator_for
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import span_of

Clause = tuple[tuple[str, bool], ...]
"""At least one of some columns is set (True) or not set (False). A flag is set when it is true."""

_MOST_ROWS = 5000


@dataclass(frozen=True)
class ColumnFacts:
    """What must be known of a column to interpret a condition on it."""

    data_type: DataType
    nullable: bool
    flag: bool  # a boolean that is read as a unary, so that NULL counts as false


@dataclass(frozen=True)
class Meaning:
    """What a CHECK condition says, in the forms that a constraint can have."""

    clauses: list[Clause]
    ranges: dict[str, tuple[ValueRange, ...]]
    comparisons: list[tuple[str, Operator, str]]
    exact: bool  # whether these say all that the condition says


def conjuncts(tree: exp.Expr) -> list[exp.Expr]:
    """The parts of a condition that must each hold."""
    tree = tree.unnest()
    if isinstance(tree, exp.And):
        return [part for side in tree.flatten() for part in conjuncts(side)]
    return [tree]


def verdicts(
    tree: exp.Expr, columns: Mapping[str, ColumnFacts]
) -> tuple[Uses, dict[str, list[Any]], list[tuple[ColumnValues, bool | None]]]:
    """A condition's uses, its columns' representatives, and its truth for each row of those."""
    uses = uses_of(tree, {key: facts.data_type for key, facts in columns.items()})
    values = {key: representatives(key, columns[key].data_type, uses) for key in uses.constants}
    choices = [
        [*values[key], *[None] * (columns[key].nullable and not columns[key].flag)]
        for key in values
    ]
    if prod(map(len, choices)) > _MOST_ROWS:
        raise Unsupported
    rows = (dict(zip(values, row, strict=True)) for row in product(*choices))
    return uses, values, [(row, truth(tree, row)) for row in rows]


def meaning_of(tree: exp.Expr, columns: Mapping[str, ColumnFacts]) -> Meaning:
    """What a CHECK says. Where nothing can be told, it is not exact and has no constraints."""
    try:
        uses, values, tried = verdicts(tree, columns)
    except Unsupported:
        return Meaning([], {}, [], False)
    accepted = [row for row, verdict in tried if verdict is not False]
    if not accepted:
        return Meaning([], {}, [], False)
    clauses = _clauses(accepted, {key: columns[key] for key in sorted(values)})
    allowed = {key: {row[key] for row in accepted} for key in values if not columns[key].flag}
    found = {key: _ranges(values[key], allowed[key], uses, key, columns[key]) for key in allowed}
    ranges = {key: stated for key, stated in found.items() if stated}
    comparisons = list(_comparisons(accepted, uses))

    def follows(row: ColumnValues) -> bool:
        return (
            all(any(_is_set(row, c, columns[c]) == on for c, on in clause) for clause in clauses)
            and all(row[key] is None or row[key] in allowed[key] for key in ranges)
            and all(_order(row, a, b) in (None, *OUTCOMES[op]) for a, op, b in comparisons)
        )

    exact = not any(verdict is False and follows(row) for row, verdict in tried)
    return Meaning(clauses, ranges, comparisons, exact)


def _is_set(row: ColumnValues, column: str, facts: ColumnFacts) -> bool:
    return bool(row[column]) if facts.flag else row[column] is not None


def _clauses(accepted: list[ColumnValues], columns: Mapping[str, ColumnFacts]) -> list[Clause]:
    """The shortest clauses that hold and have a form: inclusive-or, exclusion and subset."""
    optional = [key for key, facts in columns.items() if facts.nullable or facts.flag]
    patterns = {frozenset((c, _is_set(row, c, columns[c])) for c in optional) for row in accepted}
    never_set = {c for c in optional if all((c, False) in pattern for pattern in patterns)}
    optional = [column for column in optional if column not in never_set]
    found: list[Clause] = []
    for size in range(1, len(optional) + 1):
        signs = list(product((True, False), repeat=2)) if size == 2 else [(True,) * size]
        for group, sign in product(combinations(optional, size), signs):
            clause = tuple(zip(group, sign, strict=True))
            holds = all(not pattern.isdisjoint(clause) for pattern in patterns)
            if holds and not any(set(shorter) <= set(clause) for shorter in found):
                found.append(clause)
    return found


def _ranges(
    values: list[Any], allowed: set[Any], uses: Uses, column: str, facts: ColumnFacts
) -> tuple[ValueRange, ...]:
    """The allowed values as ranges; none if all are allowed or the ranges would read badly."""
    if facts.data_type.kind == "boolean" and len(truths := allowed - {None}) == 1:
        return (ValueRange(low=(only := str(*truths).lower()), high=only),)
    span = span_of(facts.data_type)
    constants = [c for key in (column, *uses.constants) for c in uses.constants[key] if c in values]
    if allowed >= set(values) or not uses.constants[column]:
        return ()
    found: list[tuple[Any, Any, bool, bool]] = []
    for is_allowed, run in groupby(range(len(values)), key=lambda at: values[at] in allowed):
        first, *_, last = [*run] * 2
        low_open, high_open = values[first] not in constants, values[last] not in constants
        low = max((c for c in constants if c <= values[first]), default=None)
        high = min((c for c in constants if c >= values[last]), default=None)
        if is_allowed:
            found.append((low, high, low_open and low is not None, high_open and high is not None))
    if all(low == high and low is not None for low, high, _, _ in found):
        found.sort(key=lambda bounds: constants.index(bounds[0]))
    elif not span and any(low is None or high is None for low, high, _, _ in found):
        return ()
    if facts.data_type.kind in ("integer", "counter"):
        found = [closed for bounds in found if (closed := _closed(*bounds))]

    def spelt(value: Any) -> str | None:
        return value if value is None or not span else span.spell(value)

    return tuple(
        ValueRange(low=spelt(low), high=spelt(high), low_open=low_open, high_open=high_open)
        for low, high, low_open, high_open in found
    )


def _closed(
    low: Any, high: Any, low_open: bool, high_open: bool
) -> tuple[Any, Any, bool, bool] | None:
    """A range of whole numbers by its first and last; None if it has none."""
    first = low if low is None else floor(low) + 1 if low_open else ceil(low)
    last = high if high is None else ceil(high) - 1 if high_open else floor(high)
    is_empty = first is not None and last is not None and first > last
    return None if is_empty else (first, last, False, False)


def _comparisons(accepted: list[ColumnValues], uses: Uses) -> Iterator[tuple[str, Operator, str]]:
    for left, right in dict.fromkeys(tuple(sorted(pair)) for pair in uses.pairs):
        orders = (_order(row, left, right) for row in accepted)
        if found := operator_for(order for order in orders if order is not None):
            yield left, found, right


def _order(row: Mapping[str, Any], left: str, right: str) -> int | None:
    if row[left] is None or row[right] is None:
        return None
    return int(row[left] > row[right]) - int(row[left] < row[right])


def tells_null_from_false(tree: exp.Expr, column: str, columns: Mapping[str, ColumnFacts]) -> bool:
    """Whether a CHECK accepts a row with NULL in a boolean but not with false, or the reverse."""
    try:
        tried = verdicts(tree, columns)[2]
        return any(
            (truth(tree, {**row, column: False}) is False) != (verdict is False)
            for row, verdict in tried
            if row[column] is None
        )
    except Unsupported:
        return False
