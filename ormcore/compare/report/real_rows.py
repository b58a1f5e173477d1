"""How many real rows each newly forbidden example stands for. Only counts leave the database."""

from collections.abc import Callable, Iterator
from functools import cache

from ormcore.compare.results import Difference, Outcome, Side
from ormcore.data.checking import verdict_on
from ormcore.data.counting import count_rules
from ormcore.data.matching import Match, match
from ormcore.data.sources.database import Database
from ormcore.document import Document, RowCounts
from ormcore.errors import InputError
from ormcore.relational.catalog import ForeignKey
from ormcore.relational.table_rules import Rule
from ormcore.schema.constraints import subjects_of

_NO_QUERY = "the data has no table or column for it"
_DATA_TYPE = "a data type decides this"


def refused_rows(
    old: Document, new: Document, outcome: Outcome, database: Database
) -> dict[int, RowCounts | str]:
    """By the place of each newly forbidden difference: its counts, or why there are none.

    The data may have the names of either schema. Raises `InputError` if it has those of neither.
    """
    documents: dict[Side, Document] = {"old": old, "new": new}
    matched = cache(lambda side: match(documents[side], database))
    if not any(m.fields for side in documents for m in matched(side).mapping.tables.values()):
        cause = "no table and column here is named like anything in either schema."
        raise InputError(database.location, cause)
    found: dict[int, RowCounts | str] = {}
    for at, difference in enumerate(outcome.differences):
        if difference.group == "forbidden":
            is_type = any(rule.startswith("domain:") for rule in difference.constraints)
            found[at] = _DATA_TYPE if is_type else _NO_QUERY
            for found[at] in _attempts(difference, matched):
                if isinstance(found[at], RowCounts):
                    break
    return found


def _attempts(
    difference: Difference, matched: Callable[[Side], Match]
) -> Iterator[RowCounts | str]:
    """The counts by the old schema's tables, which the rows are likelier to fit, then the new."""
    old, rule = matched("old"), difference.carried
    known = (old.schema.player, old.schema.types)
    if rule and all(any(s in part for part in known) for s in subjects_of(rule)):
        verdict = verdict_on(old, rule, shown=0)
        yield verdict.counts if verdict.counts and verdict.tables else verdict.reason or _NO_QUERY
    new = matched("new")
    if difference.shown and difference.shown.situation.kind == "dangling":
        yield from count_rules(new.views, _references(new, difference)).values()
    elif len(rules := difference.constraints) == 1 and rules[0] in new.schema.constraint:
        verdict = verdict_on(new, new.schema.constraint[rules[0]], shown=0)
        yield verdict.counts if verdict.counts and verdict.tables else verdict.reason or _NO_QUERY


def _references(new: Match, difference: Difference) -> list[Rule]:
    """The foreign key that decides, which is named by a constraint, a role or a fact type."""
    named, origins = set(difference.constraints), new.declared.origins if new.declared else {}
    keys = [
        (origin.table, origin.rule)
        for constraint in named
        for origin in origins.get(constraint, ())
        if isinstance(origin.rule, ForeignKey)
    ] or [
        (table, field.reference)
        for table, model in new.mapping.tables.items()
        for field in model.fields
        if field.reference and named & {field.fact, field.far}
    ]
    rules = {Rule("foreign key", t, k.columns, k.target.key, k.target_columns) for t, k in keys}
    return list(rules) if len(rules) == 1 else []
