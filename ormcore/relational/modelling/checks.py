"""CHECK constraints as the plain kinds of constraint where one fits, and else as conditional."""

from collections.abc import Iterable
from contextlib import suppress

from sqlglot import exp

from ormcore.relational.catalog import Check
from ormcore.relational.expressions import Unsupported
from ormcore.relational.mapping import Field, Origin
from ormcore.relational.modelling.boxes import NULL, Box, Space, columns_in, conjuncts
from ormcore.relational.modelling.conditions import Conditions, single_field
from ormcore.relational.modelling.rules import Rules
from ormcore.relational.modelling.text import plain_text, sql_text
from ormcore.relational.modelling.value_types import is_json_check, refused_rows
from ormcore.schema.constraints import (
    Operator,
    Ring,
    RoleSequence,
    SetComparison,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.constraints.operators import mirrored, operator_for

_Part = tuple[exp.Expr, Check]


def add_checks(rules: Rules) -> None:
    """Parts that are about the same columns are read together: x >= 1 and x <= 5 are one."""
    table = rules.table
    groups: dict[tuple[str, ...], list[_Part]] = {}
    for check in (check for check in table.checks if not is_json_check(check)):
        if check.condition.tree is None:
            text = " ".join(check.condition.sql.split())
            rules.unenforced(f"CHECK ({text})", (), Origin(table.name.key, check, (), text))
            continue
        for part in conjuncts(check.condition.tree):
            columns = tuple(sorted(set(columns_in(part)) & set(table.columns)))
            groups.setdefault(columns, []).append((part, check))
    for columns, parts in sorted(groups.items(), key=lambda group: group[0]):
        space, read = refused_rows(rules.mapping, rules.model, [part for part, _ in parts])
        origins = [Origin(table.name.key, parts[at][1], columns) for at in read]
        with suppress(Unsupported):
            _add_rules(rules, space, len(columns) == 1, origins)
            parts = [part for at, part in enumerate(parts) if at not in read]
        dialect = rules.mapping.catalog.dialect
        for part, check in parts:
            origin = Origin(table.name.key, check, columns, sql_text(part, dialect))
            rules.unenforced(f"CHECK ({plain_text(part, dialect)})", columns, origin)


def _add_rules(rules: Rules, space: Space, alone: bool, origins: list[Origin]) -> None:
    """Adds the rules that no row lies in the boxes of a space. Raises `Unsupported`."""
    if {} in space.boxes:
        raise Unsupported
    conditions = Conditions(rules, space)
    for column, states in (item for box in space.boxes if len(box) == 1 for item in box.items()):
        is_plain = isinstance(column, str) and conditions.is_set(column, states) is None
        if is_plain and (ranges := conditions.ranges(str(column), space.states[column] - states)):
            _add_ranges(rules, str(column), ranges, alone, origins)
            space.states[column] -= states - NULL
    boxes = space.largest(map(space.narrowed, space.boxes))
    clauses = {at: found for at, box in enumerate(boxes) if (found := _clause(conditions, box))}
    _add_clauses(rules, list(clauses.values()), origins)
    rest = [b for at, b in enumerate(boxes) if at not in clauses]
    rest = [box for box in rest if not _add_if_comparison(rules, space, box, origins)]
    for box in sorted(rest, key=lambda box: (-len(box), conditions.of(box).model_dump_json())):
        others_outside = (space.outside(other) for other in boxes if other is not box)
        if not space.shared([[box], *others_outside]):  # the others say it already
            boxes.remove(box)
    for rule in conditions.rules_against([box for box in rest if box in boxes]):
        rules.add(rule, *origins)


def _add_if_comparison(rules: Rules, space: Space, box: Box, origins: list[Origin]) -> bool:
    pair = next((axis for axis in box if isinstance(axis, tuple)), None)
    if pair is None or [box] != space.largest([space.with_values(*pair) | {pair: box[pair]}]):
        return False
    operator = operator_for(space.states[pair] - box[pair]) or "="
    return _add_comparison(rules, pair[0], operator, pair[1], origins)


def _add_ranges(
    rules: Rules,
    column: str,
    ranges: tuple[ValueRange, ...],
    alone: bool,
    origins: list[Origin],
) -> None:
    """What a column's own CHECKs say holds for its type, which all its columns then share."""
    field = single_field(rules, column)
    subject = rules.model.id if field.kind == "supertype" else field.far
    name = f"{field.id}:values"
    by_name = rules.mapping.shared_types.get(field.player, "name") == "name"
    if alone and by_name and field.player == rules.model.value_types[column]:
        subject, name = field.player, f"{field.player}:values"
    while name in rules.constraints:
        name += "+"
    rules.add(ValueConstraint(id=name, subject=subject, ranges=ranges), *origins)


def _add_comparison(
    rules: Rules, left: str, operator: Operator, right: str, origins: list[Origin]
) -> bool:
    first, second = single_field(rules, left), single_field(rules, right)
    if rules.model.fields.index(first) > rules.model.fields.index(second):
        first, second, operator = second, first, mirrored(operator)
    name, roles = f"{first.id}|{second.id}:compared:{operator}", (first.far, second.far)
    is_ring = first.linked and second.linked and first.player == second.player
    for own, other in ((first, second), (second, first)):
        refers = other.reference and other.player in (rules.model.id, own.player)
        if own.columns == rules.model.identifier and refers:
            roles, is_ring = (
                ((other.near, other.far) if own is first else (other.far, other.near)),
                True,
            )
    if operator == "<>" and is_ring:
        rules.add(Ring(id=name, roles=tuple(sorted(roles)), properties=("irreflexive",)), *origins)
    elif not is_ring and "supertype" in (first.kind, second.kind):
        return False
    elif (
        operator == "<>"
        and first.reference
        and first.player == second.player
        and not (first.linked or second.linked)
    ):
        pairs = tuple(RoleSequence(roles=(field.near, field.far)) for field in (first, second))
        rules.add(SetComparison(id=name, kind="exclusion", sequences=pairs), *origins)
    else:
        rules.add(ValueComparison(id=name, roles=roles, operator=operator), *origins)
    return True


def _clause(conditions: Conditions, box: Box) -> tuple[list[Field], list[Field]] | None:
    """The fields of which a row must have one or lack one, if a set constraint can say that."""
    sides: dict[bool | None, set[Field]] = {True: set(), False: set()}
    for axis, states in box.items():
        if not isinstance(axis, str) or (is_set := conditions.is_set(axis, states)) is None:
            return None
        sides[not is_set].add(conditions.owner(axis))
    present, absent = (sorted(sides[s], key=conditions.rules.model.fields.index) for s in sides)
    fits = not absent or len(present) + len(absent) == 2 or set(present) & set(absent)
    return (present, absent) if fits else None


def _add_clauses(
    rules: Rules, clauses: list[tuple[list[Field], list[Field]]], origins: list[Origin]
) -> None:
    order = rules.model.fields.index
    exclusions: list[tuple[Field, ...]] = []
    subsets: list[tuple[Field, ...]] = []
    for present, absent in clauses:
        if set(present) & set(absent):  # the columns of one foreign key are set together
            continue
        if not absent:
            rules.mandatory(present, *origins)
        else:
            (subsets if present else exclusions).append((*absent, *present))
    for group in _cliques(exclusions):
        rules.compare_sets("exclusion", sorted(group, key=order), *origins)
    mutual = [pair for pair in subsets if pair[::-1] in subsets]
    for group in _cliques(mutual):
        rules.compare_sets("equality", sorted(group, key=order), *origins)
    for pair in (pair for pair in subsets if pair not in mutual):
        rules.compare_sets("subset", list(pair), *origins)


def _cliques(pairs: list[tuple[Field, ...]]) -> Iterable[list[Field]]:
    import networkx as nx

    return nx.find_cliques(nx.Graph(pairs)) if pairs else ()
