"""Primary keys, UNIQUE constraints and unique indexes as uniqueness constraints."""

from ormcore.relational.catalog import Key
from ormcore.relational.checks.evaluation import Unsupported
from ormcore.relational.checks.meaning import verdicts
from ormcore.relational.mapping import Field, FieldKind, Origin
from ormcore.relational.modelling.fields import is_implied
from ormcore.relational.modelling.ids import identifier_id, new_field
from ormcore.relational.modelling.rules import Rules
from ormcore.relational.modelling.value_types import column_facts
from ormcore.schema.constraints import Cardinality, CountRange, Uniqueness

Filter = list[tuple[str, FieldKind]]
"""The rows that a key holds for: those in which each column is true, false or null."""


def add_keys(rules: Rules) -> None:
    model = rules.model
    for key in sorted(
        rules.table.keys, key=lambda key: (not key.primary, bool(key.where), key.columns)
    ):
        origin = Origin(rules.table.name.key, key)
        fields = model.fields_of(key.columns)
        if is_implied(key, model) or any(field.kind == "supertype" for field in fields):
            continue
        if not fields and key.primary:  # the number of a link table
            continue
        selected = _filter_of(rules, key)
        covered = {c for field in fields for c in field.columns} | {c for c, _ in selected or ()}
        if selected is None or key.expression or not key.columns or set(key.columns) - covered:
            rules.unenforced(describe_key(rules, key), key.columns, origin)
            continue
        identifies = set(key.columns) == set(model.identifier) and not key.where
        _add_key(rules, fields, selected, origin, identifies)
        optional = [c for c in key.columns if rules.table.is_nullable(c)] if key.nulls_equal else []
        for name, size in key.prefixes.items():
            text = f"{describe_key(rules, key)}, on the first {size} characters of {name}"
            rules.unenforced(text, key.columns, origin)
        fixed = _states(rules, key) or {}
        optional = [column for column in optional if column not in fixed]
        if len(optional) == 1 and (owner := model.owner(optional[0])) in fields:
            others = [field for field in fields if field != owner]
            _add_key(rules, others, [*selected, (optional[0], "null")], origin, False)
        elif optional:
            rules.unenforced(f"{describe_key(rules, key)}, with NULLs equal", key.columns, origin)


def describe_key(rules: Rules, key: Key) -> str:
    if key.expression.upper().startswith("EXCLUDE"):
        return key.expression
    parts = key.expression or f"({', '.join(key.columns)})"
    where = f" WHERE {key.where.sql}" if key.where else ""
    return " ".join(f"UNIQUE {parts}{where}".split())


def _add_key(
    rules: Rules, fields: list[Field], selected: Filter, origin: Origin, identifies: bool
) -> None:
    unaries = [_unary(rules, column, kind) for column, kind in selected]
    name = "|".join(sorted(field.id for field in fields + unaries))
    if not fields and len(unaries) == 1:
        at_most_one = (CountRange(high=1),)
        rules.add(
            Cardinality(id=f"{name}:one", subject=unaries[0].near, ranges=at_most_one), origin
        )
    elif not fields:
        tests = " and ".join(f"{column} {kind}" for column, kind in selected) or "anything"
        rules.unenforced(f"at most one row has {tests}", tuple(c for c, _ in selected), origin)
    else:
        roles = (*(field.far for field in fields), *(field.near for field in unaries))
        name = identifier_id(rules.model) if identifies else f"{name}:unique"
        rules.add(Uniqueness(id=name, roles=roles), origin)


def _unary(rules: Rules, column: str, kind: FieldKind) -> Field:
    """The unary for a test on a column. One that says no is added, as the opposite of its fact."""
    stored = rules.model.owner(column)
    assert stored is not None
    if kind == "true":
        return stored
    opposite = new_field(f"{stored.id}:{kind}", stored.table, (column,), kind)
    if opposite not in rules.model.fields:
        rules.model.fields.insert(rules.model.fields.index(stored) + 1, opposite)
        rules.add(Uniqueness(id=f"{opposite.id}:single", roles=(opposite.near,)))
        rules.mandatory([stored, opposite])
        rules.compare_sets("exclusion", [stored, opposite])
    return opposite


def _states(rules: Rules, key: Key) -> dict[str, bool] | None:
    """A filter as the columns that must be set or not set; None if it says more than that."""
    if key.where is None:
        return {}
    if key.where.tree is None:
        return None
    facts = column_facts(rules.mapping, rules.model)
    try:
        tried = verdicts(key.where.tree, facts)[2]
    except Unsupported:
        return None
    rows = [
        ({c: bool(v) if facts[c].flag else v is not None for c, v in row.items()}, bool(verdict))
        for row, verdict in tried
    ]
    inside = [row for row, selected in rows if selected]
    first = inside[0] if inside else {}
    fixed = {c: state for c, state in first.items() if all(row[c] == state for row in inside)}
    exact = all((fixed.items() <= row.items()) == selected for row, selected in rows)
    return {c: s for c, s in fixed.items() if facts[c].flag or facts[c].nullable} if exact else None


def _filter_of(rules: Rules, key: Key) -> Filter | None:
    """The tests of a key's filter; None if one has no form here."""
    if (states := _states(rules, key)) is None:
        return None
    found: Filter = []
    for column, is_set in sorted(states.items()):
        owner = rules.model.owner(column)
        if owner and owner.kind == "true":
            found.append((column, "true" if is_set else "false"))
        elif owner and not is_set and column not in key.columns:
            found.append((column, "null"))
        elif not (is_set and column in key.columns):  # a key passes over NULLs anyway
            return None
    return found
