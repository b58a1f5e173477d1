"""A join of fact types as a SELECT over the tables that store them."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import count

from ormcore.relational.data_types import data_type_for
from ormcore.relational.literals import literal
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.schema.constraints import (
    Compares,
    Condition,
    Has,
    JoinPath,
    Not,
    Operator,
    PathStep,
    ValueRange,
)
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    NEVER,
    Junction,
    all_of,
    any_of,
    negation,
    replaced,
)
from ormcore.schema.constraints.operators import negated
from ormcore.schema.elements import DataType
from ormcore.schema.identification import simple_chain
from ormcore.schema.joins import join_to
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import pieces
from ormcore.values.domains.spans import Span

_MARK = "\0"  # before each alias, so that a query on one table can do without it
_NOT_HELD = "it is about something that the database does not hold"
# Whether the text {0} is a number, and which. {1} is the decimal point, if one is allowed.
_AS_NUMBER = {
    "postgresql": (
        "{0} ~ '^-?[0-9]+([{1}0][0-9]+)?$'",
        "CAST(CASE WHEN {0} ~ '^-?[0-9]+([.][0-9]+)?$' THEN {0} END AS numeric)",  # DuckDB's too
    ),
    "mysql": ("{0} REGEXP '^-?[0-9]+([{1}0][0-9]+)?$'", "CAST({0} AS DECIMAL(65, 20))"),
    "sqlite": ("{0} NOT GLOB '*[^0-9{1}-]*'", "CAST({0} AS REAL)"),
    "sqlserver": ("{0} NOT LIKE '%[^0-9{1}-]%'", "TRY_CAST({0} AS float)"),
}


class NotStored(Exception):
    """A rule about something that no table holds. The text says what, as a clause."""


class SqlTest(Has):
    """A test in a condition, whose subject is some SQL that is never unknown."""

    opposite: str


def sql_test(sql: str, opposite: str) -> Condition:
    return SqlTest(subject=sql, opposite=opposite)


def is_set(cell: str) -> Condition:
    return sql_test(f"{cell} IS NOT NULL", f"{cell} IS NULL")


def comparison(left: str, operator: Operator, right: str) -> Condition:
    """A comparison of two values that are known not to be NULL."""
    if operator in ("<>", "<=", ">="):
        return negation(comparison(left, negated(operator), right))
    return sql_test(f"{left} {operator} {right}", f"{left} {negated(operator)} {right}")


def _alike(left: str, right: str) -> Condition:
    """That two cells have the same value, or both have none."""
    both = [is_set(left), is_set(right)]
    return any_of([all_of([*both, comparison(left, "=", right)]), negation(any_of(both))])


def sql_of(condition: Condition) -> str:
    """A condition of SQL tests, in normal form, as text."""
    match condition:
        case SqlTest():
            return condition.subject
        case Not(part=SqlTest() as test):
            return test.opposite
    assert condition.kind == "all" or condition.kind == "any"
    texts = (f"({sql_of(p)})" if p.kind in ("all", "any") else sql_of(p) for p in condition.parts)
    return (" AND " if condition.kind == "all" else " OR ").join(
        texts
    ) or f"1 = {int(condition == ALWAYS)}"


def parts_of(condition: Condition, kind: str) -> tuple[Condition, ...]:
    """What a condition joins with "all" or with "any"."""
    return (
        condition.parts
        if isinstance(condition, Junction) and condition.kind == kind
        else (condition,)
    )


def simplified(condition: Condition) -> Condition:
    """The same without the options that another part rules out: a and (not a or b) is a and b."""
    if condition.kind == "any":
        return negation(simplified(negation(condition)))
    if condition.kind != "all":
        return condition
    parts = parts_of(all_of(map(simplified, condition.parts)), "all")
    left = all_of(any_of(o for o in parts_of(p, "any") if negation(o) not in parts) for p in parts)
    return left if left == condition else simplified(left)


@dataclass(frozen=True)
class Instance:
    """A value, a row, or the columns that refer to a row."""

    model: TableModel | None  # None for a value
    cells: tuple[tuple[str, str], ...]  # columns of `model`, each with the expression for it
    alias: str = ""  # for a row


class Select:
    """The tables and the conditions of a query or a subquery."""

    def __init__(
        self,
        mapping: Mapping,
        outer: "Select | None" = None,
        schema: Schema | None = None,
        place: tuple[Field, ...] = (),
    ) -> None:
        """With a `place`, its first row is the embedded type as it is mentioned there."""
        self.mapping, self._place = mapping, place
        self.schema: Schema = outer.schema if outer else schema or mapping.schema
        self.rows: list[Instance] = []
        self.tests: list[Condition] = []
        self.has_subquery = False
        self.columns: dict[str, tuple[TableModel, str]] = outer.columns if outer else {}
        self._numbers: Iterator[int] = outer._numbers if outer else count(1)
        self._known: dict[tuple[object, str], Instance] = dict(outer._known) if outer else {}

    @property
    def only_table(self) -> TableModel | None:
        """The table, if each of its rows is judged by itself alone."""
        return self.rows[0].model if len(self.rows) == 1 and not self.has_subquery else None

    @property
    def condition(self) -> Condition:
        return simplified(all_of(self.tests))

    def source(self) -> str:
        """The FROM and WHERE clauses."""
        tables = (self._table(row.model, row.alias) for row in self.rows if row.model)
        where = "" if self.condition == ALWAYS else f" WHERE {sql_of(self.condition)}"
        return f"FROM {', '.join(tables)}{where}"

    def _table(self, model: TableModel, alias: str) -> str:
        needs_alias = self.mapping.is_embedded(model) or not self.only_table
        return self.rows_of(model) + f" AS {alias}" * needs_alias

    def rows_of(self, model: TableModel) -> str:
        """A table's name. An embedded type stands as a table of all that others mention of it."""
        if not self.mapping.is_embedded(model):
            return model.table.name.sql
        mentions = []
        for route in self.mapping.routes_to(model):
            select = Select(self.mapping, place=route)
            named = (
                (cell, model.table.columns[name]) for name, cell in select.new_row(model).cells
            )
            listed = ", ".join(f"{cell} AS {column.name.sql}" for cell, column in named)
            mentions.append(select.finished(f"SELECT DISTINCT {listed} {select.source()}"))
        if not mentions:
            raise NotStored(_NOT_HELD)
        return f"({' UNION '.join(mentions)})"

    def finished(self, sql: str) -> str:
        """Some text that uses this query's expressions, ready to be run."""
        return (sql.replace(f"{_MARK}t1.", "") if self.only_table else sql).replace(_MARK, "")

    def exists(self, inner: "Select") -> Condition:
        """That a subquery has a row. One that needs no further table is just its condition."""
        self.has_subquery |= inner.has_subquery
        if not inner.rows or inner.condition == NEVER:
            return inner.condition
        self.has_subquery = inner.has_subquery = True
        text = f"EXISTS (SELECT 1 {inner.source()})"
        return sql_test(text, f"NOT {text}")

    def new_row(self, model: TableModel) -> Instance:
        if self._place:
            route, self._place = self._place, ()
            instance = self.new_row(self.mapping.tables[route[0].table])
            for field in route:
                self.tests.append(self._is_there(field, dict(instance.cells)))
                instance = self._held(field, dict(instance.cells))
            return self.row_in(model, instance)
        alias = f"t{next(self._numbers)}"
        cells = {name: f"{_MARK}{alias}.{c.name.sql}" for name, c in model.table.columns.items()}
        self.columns |= {cell: (model, name) for name, cell in cells.items()}
        self.rows.append(Instance(model, tuple(cells.items()), alias))
        return self.rows[-1]

    def row_in(self, model: TableModel, instance: Instance | None) -> Instance:
        """The row of a table that is a given instance, or any row."""
        if instance is None:
            return self.new_row(model)
        if instance.model is model and (instance.alias or self.mapping.is_embedded(model)):
            return instance
        if self.mapping.is_embedded(model):
            return Instance(
                model, tuple(zip(model.identifier, self.identity(instance), strict=False))
            )
        if (key := (instance.cells, model.id)) not in self._known:
            self._known[key] = self.new_row(model)
            self.tests.append(self.same(self._known[key], instance))
        return self._known[key]

    def same(self, first: Instance, second: Instance) -> Condition:
        ours, theirs = dict(first.cells), dict(second.cells)
        shared = ours.keys() & theirs.keys() if first.model is second.model else set()
        if first.cells == second.cells:
            return all_of([])
        if len(shared) == min(len(ours), len(theirs)) and not (first.alias and second.alias):
            pairs = [(ours[name], theirs[name]) for name in ours if name in shared]
        else:
            tops = self._tops(first.model) & self._tops(second.model)
            if (
                not tops
                and first.model
                and second.model
                and self._meet_below(first.model, second.model)
            ):
                raise NotStored("it compares types that have a subtype in common, but no key")
            pairs = list(zip(self.identity(first, tops), self.identity(second, tops), strict=False))
        gaps = first.model.table if first.model and self.mapping.is_embedded(first.model) else None
        optional = {cell for name, cell in first.cells if gaps and gaps.is_nullable(name)}
        return all_of(
            _alike(a, b) if a in optional else comparison(a, "=", b) for a, b in pairs if a != b
        )

    def _tops(self, model: TableModel | None) -> set[str]:
        """The topmost supertypes of a table."""
        if model is None:
            return set()
        above = (self.mapping.entities.get(f.player) for f in model.fields if f.kind == "supertype")
        return {top for other in above for top in self._tops(other)} or {model.id}

    def _meet_below(self, first: TableModel, second: TableModel) -> bool:
        schema = self.mapping.schema
        is_related = schema.family.get(first.id, first.id) == schema.family.get(second.id)
        return is_related and schema.types[first.id].kind == "entity"

    def identity(self, instance: Instance, tops: Set[str] = frozenset()) -> list[str]:
        """The expressions for the identifier of a topmost supertype: one of `tops`, if given."""
        model, cells = instance.model, dict(instance.cells)
        if model is None:
            return list(cells.values())
        if not model.identifier:
            raise NotStored(f"the rows of {model.table.name.text} have no key to tell them apart")
        if not set(model.identifier) <= set(cells):
            cells = dict(self.row_in(model, instance).cells)
        for field in model.fields:
            above = self.mapping.entities.get(field.player) if field.kind == "supertype" else None
            if field.kind == "supertype" and (not tops or tops & self._tops(above)):
                if not set(field.columns) <= set(cells):
                    cells = dict(self.row_in(model, instance).cells)
                return self.identity(self._held(field, cells), tops)
        return [cells[name] for name in model.identifier]

    def value(self, instance: Instance, subject: str) -> str:
        """The expression for the value that names an instance of a type, or a player of a role.

        That is its key, unless a subtype on the way has an identifier of its own.
        """
        schema = self.mapping.schema
        owner = schema.player.get(subject, subject)
        chain = simple_chain(schema, owner)
        owners = [owner, *(part.type for part in chain)]
        if any(part.fact and schema.supertypes(t) for part, t in zip(chain, owners, strict=False)):
            for part, type_id in zip(chain, owners, strict=False):
                if part.fact:
                    has = Has(subject=part.near or type_id, value_role=part.far)
                    instance = self.join(join_to(schema, has), [instance])[-1]
        return self.identity(instance)[0]

    def within(self, cell: str, ranges: Sequence[ValueRange], tests: bool = False) -> Condition:
        """That a value lies in some ranges. With `tests`, in a form for an index's filter."""
        dialect = self.mapping.catalog.dialect
        model, name = self.columns[cell]
        stated = model.table.columns[name].type
        are_labels = all(r.low == r.high and r.low in stated.arguments for r in ranges)
        if stated.name == "enum" and dialect == "postgresql" and not (tests and are_labels):
            cell = f"CAST({cell} AS text)"  # it may lack one of the labels

        def spelt(value: str) -> str:
            return literal(value, data_type_for(stated, dialect), dialect)

        options: list[Condition] = []
        listed = [spelt(r.low) for r in ranges if r.low is not None and r.low == r.high]
        if tests and len(listed) == 1:
            options.append(comparison(cell, "=", listed[0]))
        elif listed:
            options.append(
                sql_test(*(f"{cell} {op} ({', '.join(listed)})" for op in ("IN", "NOT IN")))
            )
        for bounds in (r for r in ranges if r.low is None or r.low != r.high):
            if (span := self._spelt_numbers(cell, bounds)) is not None:
                options.append(span)
                continue
            ends: list[Condition] = []
            if bounds.low is not None:
                ends.append(comparison(cell, ">" if bounds.low_open else ">=", spelt(bounds.low)))
            if bounds.high is not None:
                ends.append(comparison(cell, "<" if bounds.high_open else "<=", spelt(bounds.high)))
            options.append(all_of(ends))
        return any_of(options)

    def _spelt_numbers(self, cell: str, bounds: ValueRange) -> Condition | None:
        """That a text spells a number within bounds, where the model means that: 9 is below 10."""
        model, name = self.columns[cell]
        dialect = self.mapping.catalog.dialect
        stated = data_type_for(model.table.columns[name].type, dialect)
        spans = (
            pieces(stated, [bounds]) if self.mapping.is_designed and stated.kind == "text" else ()
        )
        if not any(isinstance(span, Span) and span.line == "number" for span in spans):
            return None
        is_whole = "." not in f"{bounds.low}{bounds.high}"
        test, number = (part.format(cell, "" if is_whole else ".") for part in _AS_NUMBER[dialect])
        ends: list[tuple[str | None, Operator]] = [
            (bounds.low, ">" if bounds.low_open else ">="),
            (bounds.high, "<" if bounds.high_open else "<="),
        ]
        limits = (
            comparison(number, operator, literal(end, DataType(kind="decimal"), dialect))
            for end, operator in ends
            if end
        )
        return all_of([sql_test(test, f"NOT ({test})"), *limits])

    def meets(self, instance: Instance, condition: Condition) -> Condition:
        """That a condition of the schema holds of an instance."""

        def passes(test: Has | Compares) -> Condition:
            inner, values = Select(self.mapping, self), []
            for has in [test] if test.kind == "has" else [test.left, test.right]:
                end = inner.join(join_to(self.schema, has), [instance])[-1]
                if has.ranges or test.kind == "compares":
                    values.append(inner.value(end, has.valued))
                if has.ranges:
                    inner.tests.append(inner.within(values[-1], has.ranges, tests=True))
            if test.kind == "compares":
                inner.tests.append(comparison(values[0], test.operator, values[1]))
            return self.exists(inner)

        return replaced(condition, passes)

    def naming(self, instance: Instance) -> list[str]:
        """Expressions that tell an instance from the others in the same place."""
        return self.identity(instance) if instance.alias else [cell for _, cell in instance.cells]

    def _held(self, field: Field, cells: dict[str, str]) -> Instance:
        if field.reference is None:
            return Instance(None, (("", cells[field.columns[0]]),))
        named = zip(field.reference.target_columns, field.columns, strict=True)
        target = self.mapping.model(field.reference.target.key)
        return Instance(target, tuple((theirs, cells[ours]) for theirs, ours in named))

    def join(self, path: JoinPath, given: Sequence[Instance | None] = ()) -> list[Instance]:
        """Adds the steps of a path, and returns its outputs, of which some may be given."""
        bound: dict[int | None, Instance] = {}
        for variable, instance in zip(path.outputs, given, strict=False):
            if instance:
                self._bind(bound, variable, instance)
        steps = list(path.steps)
        while steps:  # a step from a row that is there already needs no further table
            ready = (s for s in steps if self._row_variable(s) in bound)
            steps.remove(step := next(ready, steps[0]))
            self._add_step(step, bound)
        return [bound[variable] for variable in path.outputs]

    def _bind(self, bound: dict[int | None, Instance], variable: int, instance: Instance) -> None:
        if variable in bound:
            self.tests.append(self.same(instance, bound[variable]))
        else:
            bound[variable] = instance

    def _variable(self, step: PathStep, role: str) -> int:
        return step.variables[self.mapping.schema.position[role]]

    def _row_variable(self, step: PathStep) -> int | None:
        """The variable for the row that holds a step's fact. A plain link table has none."""
        fields = self.mapping.facts.get(step.predicate)
        if not fields or fields[0].kind == "supertype" or step.predicate in self.schema.types:
            return step.variables[0]
        return step.object if fields[0].linked else self._variable(step, fields[0].near)

    def _add_step(self, step: PathStep, bound: dict[int | None, Instance]) -> None:
        first, mapping = step.variables[0], self.mapping
        if model := mapping.entities.get(step.predicate) or mapping.embedded_types.get(
            step.predicate
        ):
            bound.setdefault(first, self._of_type(step.predicate, model, bound.get(first)))
            return
        if not (fields := self.mapping.facts.get(step.predicate)):
            raise NotStored(_NOT_HELD)
        model, own = mapping.model(fields[0].table), self._row_variable(step)
        if step.object in bound and not fields[0].linked and own is not None:
            self._bind(bound, own, bound[step.object])
        row = self._with_columns(model, bound.get(own), fields)
        if own is not None:
            bound.setdefault(own, row)
        if step.object is not None:  # an absorbed fact has the row of its player
            bound.setdefault(step.object, row)
        cells = dict(row.cells)
        if fields[0].is_unary:
            self.tests.append(self._unary(fields[0], cells[fields[0].columns[0]]))
            return
        for field in fields:
            is_arrow = field.kind == "supertype"
            variable = step.variables[-1] if is_arrow else self._variable(step, field.far)
            self.tests += parts_of(self._is_there(field, cells), "all")
            self._bind(bound, variable, self._held(field, cells))

    def _of_type(self, type_id: str, model: TableModel, instance: Instance | None) -> Instance:
        """An instance of a type, which may be given. Only some rows are of an absorbed type."""
        if type_id not in model.absorbed:
            if instance and instance.model is model:
                return instance
            if instance and self.mapping.is_embedded(model) and self.schema.supertypes(type_id):
                raise NotStored("the database does not hold which values are of a subtype")
            return self.row_in(model, instance)
        row = self.row_in(model, instance)
        for flag in self.mapping.facts.get(type_id, ()):
            self.tests.append(self._unary(flag, dict(row.cells)[flag.columns[0]]))
            return row
        self.tests += parts_of(self.meets(row, model.absorbed[type_id]), "all")
        return row

    def _with_columns(
        self, model: TableModel, instance: Instance | None, fields: list[Field]
    ) -> Instance:
        """The row with some fields. A reference that copies their columns saves the join."""
        copied = dict(instance.cells) if instance and instance.model is model else {}
        if instance and all(name in copied for field in fields for name in field.columns):
            return instance
        return self.row_in(model, instance)

    def _is_there(self, field: Field, cells: dict[str, str]) -> Condition:
        """That a field holds something."""
        table = self.mapping.model(field.table).table
        if needed := [name for name in field.columns if name not in field.optional]:
            return all_of(is_set(cells[name]) for name in needed if table.is_nullable(name))
        return any_of(is_set(cells[name]) for name in field.columns)

    def _unary(self, field: Field, cell: str) -> Condition:
        if field.kind == "null":
            return negation(is_set(cell))
        model, name = self.columns[cell]
        if (
            self.mapping.catalog.dialect == "sqlserver"
            or "bool" not in model.table.columns[name].type.name
        ):
            known = [is_set(cell)] * model.table.is_nullable(name)
            holds = all_of([*known, sql_test(f"{cell} <> 0", f"{cell} = 0")])
        elif model.table.is_nullable(name):
            holds = sql_test(f"{cell} IS TRUE", f"{cell} IS NOT TRUE")
        else:
            holds = sql_test(cell, f"NOT {cell}")
        return holds if field.kind == "true" else negation(holds)
