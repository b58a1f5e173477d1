"""CHECK constraints as mandatory, set, value, comparison and ring constraints."""

from collections.abc import Iterable

from sqlglot import exp

from ormcore.relational.catalog import Check
from ormcore.relational.checks.meaning import Clause, Meaning, conjuncts, meaning_of
from ormcore.relational.checks.text import plain_text, sql_text
from ormcore.relational.mapping import Field, Origin
from ormcore.relational.modelling.rules import Rules
from ormcore.relational.modelling.value_types import column_facts, is_json_check
from ormcore.schema.constraints import (
    Operator,
    Ring,
    RoleSequence,
    SetComparison,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.constraints.operators import mirrored


def add_checks(rules: Rules) -> None:
    """Parts that say all about the same columns are read together: x >= 1 and x <= 5 are one."""
    table = rules.table
    facts = column_facts(rules.mapping, rules.model) if table.checks else {}
    groups: dict[tuple[str, ...], list[tuple[exp.Expr, Check]]] = {}
    meanings: dict[tuple[str, ...], Meaning] = {}
    for check in (check for check in table.checks if not is_json_check(check)):
        if check.condition.tree is None:
            text = " ".join(check.condition.sql.split())
            rules.unenforced(f"CHECK ({text})", (), Origin(table.name.key, check, (), text))
            continue
        for part in conjuncts(check.condition.tree):
            named = {column.meta["key"] for column in part.find_all(exp.Column)}
            columns = tuple(sorted(named & set(facts)))
            if (meaning := meaning_of(part, facts)).exact:
                meanings[columns] = meaning
                groups.setdefault(columns, []).append((part, check))
            else:
                _add_meaning(rules, meaning, columns, [(part, check)])
    for columns, parts in sorted(groups.items(), key=lambda group: group[0]):
        if parts[1:]:
            meanings[columns] = meaning_of(exp.and_(*(part for part, _ in parts)), facts)
        _add_meaning(rules, meanings[columns], columns, parts)


def _add_meaning(
    rules: Rules, meaning: Meaning, columns: tuple[str, ...], parts: list[tuple[exp.Expr, Check]]
) -> None:
    origins = [Origin(rules.table.name.key, check, columns) for _, check in parts]
    alone = meaning.exact and len(columns) == 1
    carried = [_add_ranges(rules, c, r, alone, origins) for c, r in meaning.ranges.items()]
    carried += [_add_comparison(rules, *stated, origins) for stated in meaning.comparisons]
    carried.append(_add_clauses(rules, meaning.clauses, origins))
    if meaning.exact and all(carried):
        return
    dialect = rules.mapping.catalog.dialect
    for part, check in parts:
        origin = Origin(rules.table.name.key, check, columns, sql_text(part, dialect))
        rules.unenforced(f"CHECK ({plain_text(part, dialect)})", columns, origin)


def _single(rules: Rules, column: str) -> Field | None:
    """The field that is one column, and whose player that column's value identifies."""
    field = next((f for f in rules.model.fields if f.columns == (column,) and f.player), None)
    if field and field.reference:
        target = rules.mapping.tables[field.reference.target.key]
        return field if field.reference.target_columns == target.identifier else None
    return field


def _add_ranges(
    rules: Rules,
    column: str,
    ranges: tuple[ValueRange, ...],
    alone: bool,
    origins: list[Origin],
) -> bool:
    """What a column's own CHECKs say holds for its type, which all its columns then share."""
    if (field := _single(rules, column)) is None:
        return False
    subject = rules.model.id if field.kind == "supertype" else field.far
    name = f"{field.id}:values"
    by_name = rules.mapping.shared_types.get(field.player, "name") == "name"
    if alone and by_name and field.player == rules.model.value_types[column]:
        subject, name = field.player, f"{field.player}:values"
    while name in rules.constraints:
        name += "+"
    rules.add(ValueConstraint(id=name, subject=subject, ranges=ranges), *origins)
    return True


def _add_comparison(
    rules: Rules, left: str, operator: Operator, right: str, origins: list[Origin]
) -> bool:
    first, second = _single(rules, left), _single(rules, right)
    if first is None or second is None:
        return False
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


def _add_clauses(rules: Rules, clauses: list[Clause], origins: list[Origin]) -> bool:
    order = rules.model.fields.index
    exclusions: list[tuple[Field, ...]] = []
    subsets: list[tuple[Field, ...]] = []
    for clause in clauses:
        owners = [(rules.model.owner(column), is_set) for column, is_set in clause]
        present = sorted({field for field, is_set in owners if field and is_set}, key=order)
        absent = sorted({field for field, is_set in owners if field and not is_set}, key=order)
        if set(present) & set(absent):  # the columns of one foreign key are set together
            continue
        if len(absent) == 1 and not present:
            return False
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
    return True


def _cliques(pairs: list[tuple[Field, ...]]) -> Iterable[list[Field]]:
    import networkx as nx

    return nx.find_cliques(nx.Graph(pairs)) if pairs else ()
