"""Which constraints of a model its real rows break."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ormcore.data.counting import count_rules, is_stored, search_for, sentence
from ormcore.data.expression_keys import ExpressionKey, expression_keys
from ormcore.data.matching import Match
from ormcore.data.parts import disagreements
from ormcore.data.searches import FEW, Excerpt, Search, as_text, counted, counted_together, excerpt
from ormcore.data.sources.database import QueryFailed
from ormcore.data.sources.notations import is_missing
from ormcore.data.views import Views
from ormcore.document import RowCounts
from ormcore.enforcement import why_unenforceable
from ormcore.language.constraints import verbalize_constraint
from ormcore.relational.catalog import Table
from ormcore.relational.references import added_references
from ormcore.relational.rmap.membership import membership_rules
from ormcore.relational.rules.selects import NotStored, Select, sql_of
from ormcore.relational.rules.violations import Violation, Violations
from ormcore.relational.table_rules import Rule
from ormcore.schema.constraints import Constraint, ValueConstraint
from ormcore.schema.identification import simple_chain
from ormcore.schema.model import Schema

NOT_HELD = "the data has no table or column for it"
_NOT_EVALUATED = "ormgrid cannot evaluate it"


@dataclass(frozen=True)
class Verdict:
    """What the rows say about one rule."""

    sentence: str
    counts: RowCounts | None  # None where it could not be counted
    constraint: str = ""  # empty for a rule that the model has in its structure, as a reference
    tables: tuple[str, ...] = ()  # whose rows were examined
    excerpts: tuple[Excerpt, ...] = ()  # some of the rows against it, if they were asked for
    reason: str = ""  # why it was not counted
    deontic: bool = False

    @property
    def is_broken(self) -> bool:
        return bool(self.counts and self.counts.against)

    @property
    def has_failed(self) -> bool:
        """Whether its count was tried, and was refused or ran out of time."""
        return self.reason not in ("", NOT_HELD, _NOT_EVALUATED)


def check_rows(match: Match, shown: int = FEW) -> list[Verdict]:
    """A verdict on each rule of a model that its tables could break, with `shown` rows at most."""
    stated = (c for c in match.schema.constraints if not (c.kind == "mandatory" and c.implied))
    keyed = [(key, _on_expressions(match, key, shown)) for key in expression_keys(match)]
    covered = {i for key, verdict in keyed if verdict.counts for i in key.constraints}
    verdicts = [verdict_on(match, c, shown) for c in stated if c.id not in covered]
    verdicts += [verdict for key, verdict in keyed if not _is_opaque(match, key)]
    for unstated, words in membership_rules(match.mapping):
        verdict = _counted(match, unstated, Verdict(words, None), shown)
        verdicts += [verdict] * (verdict.reason != NOT_HELD)
    found = [verdict for verdict in verdicts if verdict.tables or verdict.reason]
    views = match.views
    for rule, counts in count_rules(views, structural_rules(match)).items():
        words, table = sentence(views, rule), views.catalog.tables[rule.table].name.text
        if isinstance(counts, str):
            found.append(Verdict(words, None, reason=counts))
        else:
            rows = _excerpts(views, [search_for(views, rule)] * bool(counts.against), shown)
            found.append(Verdict(words, counts, tables=(table,), excerpts=tuple(rows)))
    return [
        *found,
        *_data_types(match, shown),
        *_fractions(views, shown),
        *_lengths(match, shown),
        *disagreements(match, shown),
    ]


def verdict_on(match: Match, constraint: Constraint, shown: int = FEW) -> Verdict:
    """The verdict on a constraint over the model's roles. The model need not have it."""
    words = verbalize_constraint(match.schema, constraint)
    verdict = Verdict(words, None, constraint.id, deontic=constraint.deontic)
    if constraint.kind == "opaque" or why_unenforceable(
        match.schema, constraint.but(deontic=False)
    ):
        return replace(verdict, reason=_NOT_EVALUATED)
    return _counted(match, constraint, verdict, shown)


def _counted(match: Match, constraint: Constraint, verdict: Verdict, shown: int) -> Verdict:
    views, step = match.views, f"Counting: {verdict.sentence}"
    try:
        queries = Violations(match.schema, match.mapping)
        found = [v for part in _stored_parts(match, constraint) for v in queries.of(part)]
        searches = _searches(found)
        counts = [_examined(views, search, step) for search in searches]
        broken = (s for s, c in zip(searches, counts, strict=True) if c.against)
        excerpts = _excerpts(views, broken, shown)
        for whole in (v for v in found if not v.per_row and not v.groups):
            count, rows = _of_whole_table(match, whole, step, shown)
            counts.append(count)
            excerpts += rows
    except NotStored:
        return replace(verdict, reason=NOT_HELD)
    except QueryFailed as failure:
        return replace(verdict, reason=failure.cause)
    tables = list(map(_counted_in, found))
    # Rows that two queries find may be the same ones, so the larger count is only a lower bound.
    is_mixed = len(counts) > len(set(tables))
    rows_of, against = [c.rows for c in counts], [c.against for c in counts]
    total = RowCounts(
        rows=max(rows_of) if is_mixed else sum(rows_of),
        against=max(against) if is_mixed else sum(against),
        exact=not is_mixed or sum(map(bool, against)) < 2,
    )
    return replace(
        verdict, counts=total, tables=tuple(dict.fromkeys(tables)), excerpts=tuple(excerpts)
    )


def _is_opaque(match: Match, key: ExpressionKey) -> bool:
    """Whether the model already lists a key as a rule that is not evaluated."""
    return any(match.schema.constraint[i].kind == "opaque" for i in key.constraints)


def _on_expressions(match: Match, key: ExpressionKey, shown: int) -> Verdict:
    """The verdict on a key as it is declared, which is stricter than the model's."""
    views, among = match.views, "1 = 1"
    verdict = Verdict(key.sentence, None, next(iter(key.constraints), ""), reason=_NOT_EVALUATED)
    if key.constraints:
        verdict = replace(verdict, deontic=match.schema.constraint[verdict.constraint].deontic)
    if not key.is_known or _is_opaque(match, key):
        return verdict
    try:
        if key.key.where:  # the model's key knows which rows these are
            if len(key.constraints) != 1 or key.key.nulls_equal:
                return verdict
            rule = match.schema.constraint[verdict.constraint]
            found = _searches(list(Violations(match.schema, match.mapping).of(rule)))
            if len(found) != 1 or found[0].joins or not found[0].groups:
                return verdict
            among = found[0].where
        search = key.search(match, among)
        counts = counted(views, search, f"Counting: {key.sentence}")
    except NotStored:
        return replace(verdict, reason=NOT_HELD)
    except QueryFailed as failure:
        return replace(verdict, reason=failure.cause)
    rows = tuple(_excerpts(views, [search] * bool(counts.against), shown))
    return replace(verdict, counts=counts, tables=(key.table.name.text,), excerpts=rows, reason="")


def _excerpts(views: Views, searches: Iterable[Search], shown: int) -> list[Excerpt]:
    """A rule stays broken where sorting its rows takes too long."""
    with suppress(QueryFailed):
        return [excerpt(views, search, shown) for search in searches if shown]
    return []


def structural_rules(match: Match) -> list[Rule]:
    """What a model states without a constraint: that references lead somewhere, and the like."""
    schema = match.schema
    rules = list(added_references(match.declared, schema)) if match.declared else []
    for key, model in match.mapping.tables.items():
        fields = [f for f in model.fields if f.fact in schema.facts or f.fact in schema.subtyping]
        declared = match.declared.tables[key].table if match.declared else None
        keys = [f.reference for f in fields if f.reference] + (
            declared.foreign_keys if declared else [key for _, key in model.references]
        )
        for reference in (k for k in keys if k.target_columns and not k.period):
            target = (reference.target.key, reference.target_columns)
            rules.append(Rule("foreign key", key, reference.columns, *target))
        needed = [c for f in fields if f.linked or f.kind == "supertype" for c in f.columns]
        needed = [c for c in needed if not any(c in field.optional for field in fields)]
        if declared:  # a flag is a fact type that may hold or not, and a link's own number is none
            valued = {c for f in model.fields if not f.is_unary for c in f.columns}
            needed += [
                c for c in declared.columns if not declared.is_nullable(c) and c not in valued
            ]
        rules += [Rule("not null", key, (column,)) for column in needed]
        rules += [Rule("unique", key, f.columns) for f in fields if f.kind == "supertype"]
        if links := [f for f in fields if f.linked]:
            columns = tuple(dict.fromkeys(column for field in links for column in field.columns))
            rules += [Rule("unique", key, columns)] * (not schema.uniqueness_of(links[0].fact))
        if declared and declared.primary_key and not any(map(model.owner, declared.primary_key)):
            rules.append(Rule("unique", key, declared.primary_key))
    return [rule for rule in dict.fromkeys(rules) if is_stored(match.views, rule)]


def _stored_parts(match: Match, constraint: Constraint) -> list[Constraint]:
    """A constraint on a type's values becomes one on each column that holds them."""
    schema = match.schema
    if not isinstance(constraint, ValueConstraint) or constraint.subject not in schema.types:
        return [constraint]
    if constraint.subject in match.mapping.entities | match.mapping.embedded_types:
        return [constraint]
    roles = [
        field.far
        for field in match.mapping.roles.values()
        if field.kind == "value" and field.far in schema.roles
        if constraint.subject in _named_by(schema, schema.player[field.far])
    ]
    return [constraint.but(subject=role) for role in dict.fromkeys(roles)] or [constraint]


def _named_by(schema: Schema, type_id: str) -> list[str]:
    return [*schema.lineage(type_id), *(part.type for part in simple_chain(schema, type_id))]


def _searches(violations: list[Violation]) -> list[Search]:
    """The searches for some queries. Those on one table become one, to count each row once."""
    by_row: dict[str, Search] = {}
    grouped: list[Search] = []
    for violation in (v for v in violations if v.per_row or v.groups):
        select = violation.select
        (table, _), *others = _tables(select)
        where = select.finished(sql_of(select.condition))
        joined = ", ".join(f"{other.name.sql} AS {alias}" for other, alias in others)
        cells = select.rows[0].cells
        columns = tuple(key for key, cell in cells if select.finished(cell) in violation.query)
        if groups := select.finished(violation.groups):
            joins = f", {joined}" * bool(others)
            grouped.append(Search(table, where, columns, joins, groups, violation.having))
            continue
        where = f"EXISTS (SELECT 1 FROM {joined} WHERE {where})" if others else where
        if before := by_row.get(table.name.key):
            where, columns = f"({before.where}) OR ({where})", (*before.columns, *columns)
        by_row[table.name.key] = Search(table, where, columns)
    return [*by_row.values(), *grouped]


def _examined(views: Views, search: Search, step: str) -> RowCounts:
    """A key over several tables is about the rows of their join."""
    counts = counted(views, search, step)
    if not search.joins:
        return counts
    ((rows,),) = views.query(f"SELECT COUNT(*) {search.source}", step)
    return counts.but(rows=max(rows, counts.against))


def _counted_in(violation: Violation) -> str:
    names = [table.name.text for table, _ in _tables(violation.select)]
    return " joined with ".join(dict.fromkeys(names)) if violation.groups else names[0]


def _tables(select: Select) -> list[tuple[Table, str]]:
    """The tables of a query, with their aliases. That of an embedded type is a subquery."""
    found = []
    for model, alias in ((row.model, row.alias) for row in select.rows if row.model):
        name = replace(model.table.name, sql=select.finished(select.rows_of(model)))
        found.append((replace(model.table, name=name), alias))
    return found


def _of_whole_table(
    match: Match, violation: Violation, step: str, shown: int
) -> tuple[RowCounts, list[Excerpt]]:
    """The counts for a rule on chains, whose query finds pairs, or on how many rows there are."""
    views, select = match.views, violation.select
    table = _tables(select)[0][0]
    ((rows,),) = views.query(f"SELECT COUNT(*) FROM {table.name.sql} AS t1", step)
    is_chain = violation.query.startswith("WITH ")
    clauses, _, last = violation.query.rpartition("\n") if is_chain else ("", "", violation.query)
    if not clauses:  # a wrong number of rows is the fault of all of them
        sizes = views.query(last, step)
        return RowCounts(rows=rows, against=max(sizes[0][0], 1) if sizes else 0), []
    ((against,),) = views.query(f"{clauses} SELECT COUNT(*) FROM ({last}) AS v", step)
    counts = RowCounts(rows=rows, against=against)
    if not (against and shown):
        return counts, []
    pairs = views.query(f"{clauses} {last} ORDER BY 1, 2 LIMIT {shown}", step)
    names = tuple(side for side in ("from", "to") for _ in range(len(pairs[0]) // 2))
    texts = tuple(tuple(map(as_text, pair)) for pair in pairs)
    return counts, [Excerpt(table.name.text, names, texts)]


def _data_types(match: Match, shown: int) -> Iterator[Verdict]:
    """The cells of files that are not of their column's type. Other rules take them as missing."""
    database = match.views.database
    for key, name, kind in match.views.converted:
        stored = match.views.stored[key]
        column = stored.columns[match.views.catalog.tables[key].columns[name].name.text]
        cell, step = database.as_text(column.name.sql), f"Checking the values of {column.name.text}"
        unfit = f"NOT {is_missing(cell)} AND {database.read_as(stored, column, kind)[0]} IS NULL"
        source = f"FROM {stored.name.sql}"
        ((rows, against),) = database.query(f"SELECT COUNT(*), COUNT_IF({unfit}) {source}", step)
        if not against:
            continue
        keys = tuple(dict.fromkeys([next(iter(stored.columns)), column.name.key]))
        query = f"SELECT {stored.column_list(keys)} {source} WHERE {unfit} LIMIT {shown}"
        texts = tuple(tuple(map(as_text, row)) for row in database.query(query, step))
        words = f"In each row of {stored.name.text}, {column.name.text} is of the type {kind}."
        excerpts = (Excerpt(stored.name.text, keys, texts),) * bool(texts)
        counts = RowCounts(rows=rows, against=against)
        yield Verdict(words, counts, tables=(stored.name.text,), excerpts=excerpts)


def _lengths(match: Match, shown: int) -> Iterator[Verdict]:
    """The texts that are too long. As in SQL, spaces at the end do not count."""
    views, database = match.views, match.views.database
    for model in match.mapping.tables.values():
        table, searches = model.table, {}
        for name, type_id in model.value_types.items():
            column, value_type = table.columns[name], match.schema.types.get(type_id)
            most = (
                value_type and value_type.data_type.kind == "text" and value_type.data_type.length
            )
            if most and (database.kind_of(column) == "text" or database.dialect == "sqlite"):
                cell = database.as_text(f"t1.{column.name.sql}")
                limit = f"at most {most} character{'s' * (most != 1)}"
                words = f"In each row of {table.name.text}, {column.name.text} has {limit}."
                length = database.length_of(f"RTRIM({cell})")
                searches[words] = Search(table, f"{length} > {most}", (name,))
        if not searches:
            continue
        step = f"Checking the lengths in {table.name.text}"
        try:
            found = counted_together(views, list(searches.values()), step)
        except QueryFailed as failure:
            yield from (Verdict(words, None, reason=failure.cause) for words in searches)
            continue
        for (words, search), counts in zip(searches.items(), found, strict=True):
            if counts.against:
                rows = tuple(_excerpts(views, [search], shown))
                yield Verdict(words, counts, tables=(table.name.text,), excerpts=rows)


def _fractions(views: Views, shown: int) -> Iterator[Verdict]:
    for key, name in views.whole:
        table = views.catalog.tables[key]
        cell, column = f"t1.{table.columns[name].name.sql}", table.columns[name].name.text
        search = Search(table, f"{cell} <> FLOOR({cell})", (name,))
        if (counts := counted(views, search, f"Checking the values of {column}")).against:
            words = f"In each row of {table.name.text}, {column} is a whole number."
            rows = tuple(_excerpts(views, [search], shown))
            yield Verdict(words, counts, tables=(table.name.text,), excerpts=rows)
