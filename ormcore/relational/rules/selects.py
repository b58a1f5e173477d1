"""A join of fact types as a SELECT over the tables that store them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.schema.constraints import Condition, Has, JoinPath, Not, Operator, PathStep
from ormcore.schema.constraints.conditions import ALWAYS, NEVER, Junction, all_of, any_of, negation
from ormcore.schema.constraints.operators import negated

_MARK = "\0"  # before each alias, so that a query on one table can do without it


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

    def __init__(self, mapping: Mapping, outer: "Select | None" = None) -> None:
        self.mapping = mapping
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
        tables = (
            row.model.table.name.sql + (f" AS {row.alias}" if not self.only_table else "")
            for row in self.rows
            if row.model
        )
        where = "" if self.condition == ALWAYS else f" WHERE {sql_of(self.condition)}"
        return f"FROM {', '.join(tables)}{where}"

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
        alias = f"t{next(self._numbers)}"
        cells = {name: f"{_MARK}{alias}.{c.name.sql}" for name, c in model.table.columns.items()}
        self.columns |= {cell: (model, name) for name, cell in cells.items()}
        self.rows.append(Instance(model, tuple(cells.items()), alias))
        return self.rows[-1]

    def row_in(self, model: TableModel, instance: Instance | None) -> Instance:
        """The row of a table that is a given instance, or any row."""
        if instance is None:
            return self.new_row(model)
        if instance.alias and instance.model is model:
            return instance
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
            pairs = list(zip(self.identity(first), self.identity(second), strict=False))
        return all_of(comparison(a, "=", b) for a, b in pairs if a != b)

    def identity(self, instance: Instance) -> list[str]:
        """The expressions for the identifier of an instance's topmost supertype."""
        model, cells = instance.model, dict(instance.cells)
        if model is None:
            return list(cells.values())
        if not model.identifier:
            raise NotStored(f"the rows of {model.table.name.text} have no key to tell them apart")
        if not set(model.identifier) <= set(cells):
            cells = dict(self.row_in(model, instance).cells)
        for field in model.fields:
            if field.kind == "supertype":
                return self.identity(self._held(field, cells))
        return [cells[name] for name in model.identifier]

    def naming(self, instance: Instance) -> list[str]:
        """Expressions that tell an instance from the others in the same place."""
        return self.identity(instance) if instance.alias else [cell for _, cell in instance.cells]

    def _held(self, field: Field, cells: dict[str, str]) -> Instance:
        if field.reference is None:
            return Instance(None, (("", cells[field.columns[0]]),))
        named = zip(field.reference.target_columns, field.columns, strict=True)
        target = self.mapping.tables[field.reference.target.key]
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
        if not fields or fields[0].kind == "supertype":
            return step.variables[0]
        return step.object if fields[0].linked else self._variable(step, fields[0].near)

    def _add_step(self, step: PathStep, bound: dict[int | None, Instance]) -> None:
        first = step.variables[0]
        if model := self.mapping.entities.get(step.predicate):
            if first not in bound or bound[first].model is not model:
                bound.setdefault(first, self.row_in(model, bound.get(first)))
            return
        if not (fields := self.mapping.facts.get(step.predicate)):
            raise NotStored("it is about something that the database does not hold")
        model, own = self.mapping.tables[fields[0].table], self._row_variable(step)
        row = self.row_in(model, bound.get(own))
        if own is not None:
            bound.setdefault(own, row)
        cells = dict(row.cells)
        if fields[0].is_unary:
            self.tests.append(self._unary(fields[0], cells[fields[0].columns[0]]))
            return
        for field in fields:
            is_arrow = field.kind == "supertype"
            variable = step.variables[-1] if is_arrow else self._variable(step, field.far)
            self.tests += [is_set(cells[c]) for c in field.columns if model.table.is_nullable(c)]
            self._bind(bound, variable, self._held(field, cells))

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
