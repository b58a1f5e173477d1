"""What the rows say about rules on the columns of a table, declared or not."""

from collections.abc import Iterable
from itertools import islice
from typing import assert_never

from ormcore.data.searches import FEW, Excerpt, Search, counted, counted_together, excerpt
from ormcore.data.sources.database import QueryFailed
from ormcore.data.views import Views
from ormcore.document import RowCounts
from ormcore.language.english import listing
from ormcore.relational.catalog import Column, Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.literals import literal
from ormcore.relational.table_rules import Rule, Where

_PER_PASS = 100


def count_rules(views: Views, rules: Iterable[Rule]) -> dict[Rule, RowCounts | str]:
    """The exact counts for each rule, or why there are none. Those without columns are left out."""
    found: dict[Rule, RowCounts | str] = {}
    searches = {rule: search_for(views, rule) for rule in rules if is_stored(views, rule)}
    by_row: dict[str, list[Rule]] = {}
    for rule, search in searches.items():
        by_row.setdefault(rule.table, []).extend([rule] * search.is_by_row)
    for key, waiting in by_row.items():
        step, pending = f"Counting in {views.catalog.tables[key].name.text}", iter(waiting)
        while some := list(islice(pending, _PER_PASS)):
            try:
                counts = counted_together(views, [searches[rule] for rule in some], step)
            except QueryFailed:
                break  # each is tried alone, so that one does not cost the rest
            found |= zip(some, counts, strict=True)
    for rule, search in searches.items():
        try:
            found[rule] = found.get(rule) or counted(
                views, search, f"Counting: {sentence(views, rule)}"
            )
        except QueryFailed as failure:
            found[rule] = failure.cause
    return found


def rows_against(views: Views, rule: Rule, most: int = FEW) -> Excerpt:
    return excerpt(views, search_for(views, rule), most)


def is_stored(views: Views, rule: Rule) -> bool:
    """Whether the database has all the columns of a rule."""
    own = (*rule.columns, *([rule.where.column] if rule.where else []))
    needed = [(rule.table, own), *[(rule.target, rule.target_columns)] * bool(rule.target)]
    tables = views.catalog.tables
    return all(key in tables and set(names) <= set(tables[key].columns) for key, names in needed)


def search_for(views: Views, rule: Rule) -> Search:
    table = views.catalog.tables[rule.table]
    cells = [f"t1.{table.columns[column].name.sql}" for column in rule.columns]
    among = _picked(views, table, rule.where) if rule.where else "1 = 1"
    are_set = " AND ".join([among, *(f"{cell} IS NOT NULL" for cell in cells)])
    shown = (*rule.columns, *([rule.where.column] if rule.where else []))

    def rows(where: str, joins: str = "", groups: str = "") -> Search:
        return Search(table, where, shown, joins, groups, among=among)

    match rule.kind:
        case "not null" | "required when":
            return rows(f"{among} AND NOT ({are_set})")
        case "empty when":
            return rows(are_set)
        case "together":
            return rows(f"({cells[0]} IS NULL) <> ({cells[1]} IS NULL)")
        case "unique" | "live key" | "one current":
            return rows(are_set, groups=", ".join(cells) or "1 + 1")
        case "caseless key":
            return rows(are_set, groups=", ".join([*cells[:-1], f"LOWER({cells[-1]})"]))
        case "bounds":
            ends = ((operator, end) for operator, end in (("<", rule.low), (">", rule.high)))
            return rows(" OR ".join(f"{cells[0]} {op} {n}" for op, n in ends if n is not None))
        case "values":
            listed = (_literal(views, table, rule.columns[0], value) for value in rule.values)
            return rows(f"{cells[0]} NOT IN ({', '.join(listed)})")
        case "order":
            return rows(f"{cells[0]} > {cells[1]}")
        case "foreign key":  # a join, since SQLite would scan the target once for each row
            target = views.catalog.tables[rule.target]
            keys = [target.columns[column] for column in rule.target_columns]
            kinds = (
                map(views.database.kind_of, (table.columns[column], key))
                for column, key in zip(rule.columns, keys, strict=True)
            )
            equal = " AND ".join(
                views.database.equal(f"p.k{at}", cells[at], (ours == "text") != (theirs == "text"))
                for at, (ours, theirs) in enumerate(kinds)
            )
            listed_keys = ", ".join(f"{key.name.sql} AS k{at}" for at, key in enumerate(keys))
            keys_of = f"SELECT DISTINCT {listed_keys} FROM {target.name.sql}"
            return rows(f"{are_set} AND p.k0 IS NULL", f" LEFT JOIN ({keys_of}) AS p ON {equal}")
        case _:
            assert_never(rule.kind)


def _picked(views: Views, table: Table, where: Where) -> str:
    column = table.columns[where.column]
    cell = f"t1.{column.name.sql}"
    if where.value is None:
        return f"{cell} IS NULL"
    if isinstance(where.value, str):
        return f"{cell} = {_literal(views, table, where.column, where.value)}"
    return "NOT " * (not where.value) + truth_of(column, cell)


def truth_of(column: Column, cell: str) -> str:
    """The condition that a flag is set. Where flags are numbers, 2 is as true as 1."""
    return cell if "bool" in column.type.name else f"({cell} <> 0)"


def _literal(views: Views, table: Table, column: str, value: str) -> str:
    dialect = views.database.dialect
    return literal(value, data_type_for(table.columns[column].type, dialect), dialect)


def sentence(views: Views, rule: Rule) -> str:
    """A rule in words, with the database's names."""
    table = views.catalog.tables[rule.table]
    names = [table.columns[column].name.text for column in rule.columns]
    row, listed, condition = f"row of {table.name.text}", listing(names), ""
    if where := rule.where:
        value = {None: "empty", True: "true", False: "false"}.get(where.value, f"'{where.value}'")  # type: ignore[arg-type]
        condition = f" whose {table.columns[where.column].name.text} is {value}"
    match rule.kind:
        case "not null" | "required when":
            return f"Each {row}{condition} has a value for {listed}."
        case "empty when":
            return f"No {row}{condition} has a value for {listed}."
        case "together":
            return f"Each {row} has both {listed}, or neither."
        case "unique" | "live key" | "one current" | "caseless key":
            case = ", whatever the case" * (rule.kind == "caseless key")
            same = f" have the same {listed}{case}" if names else " exist"
            return f"No two rows of {table.name.text}{condition}{same}."
        case "bounds":
            ends = (("at least", rule.low), ("at most", rule.high))
            limits = " and ".join(f"{words} {end}" for words, end in ends if end is not None)
            return f"In each {row}, {listed} is {limits}."
        case "values":
            return f"In each {row}, {listed} is one of {', '.join(map(repr, rule.values))}."
        case "order":
            return f"In each {row}, {names[0]} is not after {names[1]}."
        case "foreign key":
            target = views.catalog.tables[rule.target].name.text
            return f"In each {row}, {listed} {'name' + 's' * (len(names) == 1)} a row of {target}."
        case _:
            assert_never(rule.kind)
