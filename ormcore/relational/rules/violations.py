"""For each kind of constraint, the queries that find the rows that break it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import assert_never

from ormcore.relational.data_types import data_type_for
from ormcore.relational.mapping import Field, Mapping
from ormcore.relational.rules.selects import (
    Instance,
    NotStored,
    Select,
    comparison,
    parts_of,
    sql_of,
)
from ormcore.schema.constraints import (
    Cardinality,
    Condition,
    Conditional,
    Constraint,
    Frequency,
    Has,
    JoinPath,
    Mandatory,
    OpaqueConstraint,
    PathStep,
    Ring,
    RingKind,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
)
from ormcore.schema.constraints.conditions import (
    NEVER,
    all_of,
    any_of,
    negation,
    normal_form,
)
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.joins import counted_join, join_of, join_to
from ormcore.schema.model import Schema
from ormcore.values.literals import is_single

_LONGEST_CHAIN = 100  # SQL Server cannot drop repeats while it recurses, and stops there


@dataclass(frozen=True)
class Violation:
    """A query whose rows break a rule."""

    select: Select
    query: str
    per_row: bool = False  # whether it asks for the rows that meet its condition, and no more
    unique: tuple[str, ...] = ()  # the expressions whose repeats it asks for
    folded: tuple[str, ...] = ()  # those of them in which case is ignored
    groups: str = ""  # the expressions that it groups by, if it counts rows in groups
    having: str = ""  # which of those groups it asks for
    missing_from: Select | None = None  # the one subquery in which its rows are not found


class Violations:
    """Finds the queries for the constraints of one schema. Raises `NotStored`."""

    def __init__(self, schema: Schema, mapping: Mapping) -> None:
        self.schema, self.mapping = schema, mapping
        self._place: tuple[Field, ...] = ()  # where the queries look for an embedded type

    def of(self, rule: Constraint) -> list[Violation]:
        """The queries for a rule; none where the tables leave no way to break it."""
        found = (
            each
            for at, violation in enumerate(list(self._queries(rule)))
            for each in self._in_each_place(rule, at, violation)
        )
        return [violation for violation in found if violation.select.condition != NEVER]

    def _in_each_place(self, rule: Constraint, at: int, whole: Violation) -> Iterator[Violation]:
        """What one instance of an embedded type can break, a row that mentions it can."""
        model = whole.select.only_table
        if not (model and self.mapping.is_embedded(model) and whole.per_row):
            yield whole
            return
        for route in self.mapping.routes_to(model) if whole.select.condition != NEVER else ():
            placed = Violations(self.schema, self.mapping)
            placed._place = route
            yield list(placed._queries(rule))[at]

    def _queries(self, rule: Constraint) -> Iterator[Violation]:
        match rule:
            case Uniqueness():
                return self._counts(counted_join(self.schema, rule), 1, 1)
            case Frequency():
                return self._counts(counted_join(self.schema, rule), rule.low, rule.high)
            case Mandatory():
                return self._mandatory(rule)
            case SetComparison():
                return self._set_comparison(rule)
            case ValueConstraint():
                return self._values(rule)
            case ValueComparison():
                return self._value_comparison(rule)
            case Ring():
                return self._ring(rule)
            case Cardinality():
                return self._cardinality(rule)
            case Conditional():
                return self._conditional(rule)
            case OpaqueConstraint():
                raise NotStored("it is a text, which ormgrid cannot evaluate")
            case _:
                assert_never(rule)

    def _path(self, *roles: str) -> JoinPath:
        if roles[0] in self.schema.types:
            return JoinPath(steps=(PathStep(predicate=roles[0], variables=(0,)),), outputs=(0,))
        return join_of(self.schema, RoleSequence(roles=roles))

    def _start(self, path: JoinPath) -> tuple[Select, list[Instance]]:
        select = Select(self.mapping, schema=self.schema, place=self._place)
        return select, select.join(path)

    def _holds(self, select: Select, path: JoinPath, given: Sequence[Instance]) -> Condition:
        inner = Select(self.mapping, select)
        inner.join(path, given)
        return select.exists(inner)

    def _rows(
        self, select: Select, *tests: Condition, missing_from: Select | None = None
    ) -> Violation:
        select.tests += tests
        shown = "*" if select.only_table else f"{select.rows[0].alias}.*"
        query = select.finished(f"SELECT {shown} {select.source()}")
        return Violation(select, query, per_row=True, missing_from=missing_from)

    def _lacking(self, select: Select, path: JoinPath, given: Sequence[Instance]) -> Violation:
        inner = Select(self.mapping, select)
        inner.join(path, given)
        simple = not select.has_subquery and not inner.has_subquery
        absent = negation(select.exists(inner))
        return self._rows(select, absent, missing_from=inner if simple and inner.rows else None)

    def _counts(self, path: JoinPath, low: int, high: int | None) -> Iterator[Violation]:
        select, outputs = self._start(path)
        if select.only_table and any(instance.alias for instance in outputs):  # one for each row
            yield from [self._rows(select)] * (low > 1)
            return
        cells = tuple(dict.fromkeys(c for instance in outputs for c in select.naming(instance)))
        limits = [f"COUNT(*) < {low}"] * (low > 1) + [f"COUNT(*) > {high}"] * (high is not None)
        listed, having = ", ".join(cells), " OR ".join(limits)
        query = f"SELECT {listed}, COUNT(*) {select.source()} GROUP BY {listed} HAVING {having}"
        if limits:
            unique = cells if high == 1 else ()
            yield Violation(
                select, select.finished(query), unique=unique, groups=listed, having=having
            )

    def _mandatory(self, rule: Mandatory) -> Iterator[Violation]:
        player = self.schema.mandatory_player(rule) or ""
        if embedded := self.mapping.embedded_types.get(player):
            places = self.mapping.routes_to(embedded)
            if all(route[-1].far in rule.roles for route in places):  # it is nowhere else
                return
        elif self.schema.types[player].kind == "value" and player not in self.mapping.entities:
            raise NotStored("a value is in the database only where a row has it")
        select, given = self._start(self._path(player))
        if len(rule.roles) == 1:
            yield self._lacking(select, self._path(*rule.roles), given)
        else:
            plays = [self._holds(select, self._path(role), given) for role in rule.roles]
            yield self._rows(select, negation(any_of(plays)))

    def _set_comparison(self, rule: SetComparison) -> Iterator[Violation]:
        paths = [join_of(self.schema, sequence) for sequence in rule.sequences]
        if rule.kind == "exclusion":
            for first, second in combinations(paths, 2):
                select, outputs = self._start(first)
                yield self._rows(select, self._holds(select, second, outputs))
            return
        for first, second in permutations(paths, 2) if rule.kind == "equality" else [paths]:
            select, outputs = self._start(first)
            yield self._lacking(select, second, outputs)

    def _values(self, rule: ValueConstraint) -> Iterator[Violation]:
        subjects = [rule.subject]
        is_held = (
            rule.subject in self.mapping.entities or rule.subject in self.mapping.embedded_types
        )
        if not is_held and rule.subject in self.schema.types:
            subjects = [role.id for role in self.schema.roles_of(rule.subject)]
        for subject in subjects:
            select, (instance,) = self._start(self._path(subject))
            value = select.value(instance, subject)
            yield self._rows(select, negation(select.within(value, rule.ranges)))

    def _value_comparison(self, rule: ValueComparison) -> Iterator[Violation]:
        select, outputs = self._start(join_of(self.schema, rule.sequences[0]))
        left, right = map(select.value, outputs, rule.roles)
        yield self._rows(select, negation(comparison(left, rule.operator, right)))

    def _ring(self, rule: Ring) -> Iterator[Violation]:
        """A loop can be refused by a CHECK, so it gets a query wherever it is forbidden."""
        pair = join_of(self.schema, rule.sequences[0])
        no_loops: list[RingKind] = ["irreflexive"]
        kinds = no_loops if "irreflexive" in implied_properties(rule.properties) else []
        return (
            self._ring_property(pair, kind) for kind in dict.fromkeys([*kinds, *rule.properties])
        )

    def _ring_property(self, pair: JoinPath, kind: RingKind) -> Violation:
        select, (a, b) = self._start(pair)
        match kind:
            case "irreflexive":
                return self._rows(select, select.same(a, b))
            case "purely_reflexive":
                return self._rows(select, negation(select.same(a, b)))
            case "reflexive":
                return self._rows(select, negation(self._holds(select, pair, [a, a])))
            case "symmetric":
                return self._rows(select, negation(self._holds(select, pair, [b, a])))
            case "asymmetric":
                return self._rows(select, self._holds(select, pair, [b, a]))
            case "antisymmetric":
                mutual = self._holds(select, pair, [b, a])
                return self._rows(select, negation(select.same(a, b)), mutual)
            case "transitive" | "intransitive":
                shortcut = self._holds(select, pair, [a, select.join(pair, [b])[1]])
                return self._rows(select, negation(shortcut) if kind == "transitive" else shortcut)
            case "acyclic" | "strongly_intransitive":
                return self._chains(select, select.identity(a), select.identity(b), kind)
            case _:
                assert_never(kind)

    def _chains(self, select: Select, a: list[str], b: list[str], kind: RingKind) -> Violation:
        """The pairs that a chain of two pairs or more leads back along, or runs beside."""
        starts, ends = ([f"{side}{at}" for at in range(1, len(a) + 1)] for side in ("from", "to"))

        def listed(alias: str, names: list[str]) -> str:
            return ", ".join(f"{alias}.{name}" for name in names)

        def equal(first: list[str], second: list[str]) -> str:
            return " AND ".join(f"c.{x} = p.{y}" for x, y in zip(first, second, strict=True))

        counts = self.mapping.catalog.dialect == "sqlserver"
        names, step = ", ".join(starts + ends), f"{listed('c', starts)}, {listed('p', ends)}"
        found = equal(starts + ends, ends + starts if kind == "acyclic" else starts + ends)
        query = (
            f"WITH {'RECURSIVE ' * (not counts)}pairs ({names}) AS "
            f"(SELECT {', '.join(a + b)} {select.source()}),\n"
            f"chains ({names}, links) AS (SELECT {names}, 1 FROM pairs UNION {'ALL ' * counts}"
            f"SELECT {step}, {'c.links + 1' if counts else '2'} FROM chains AS c, pairs AS p "
            f"WHERE {equal(ends, starts)}{f' AND c.links < {_LONGEST_CHAIN}' * counts})\n"
            f"SELECT DISTINCT p.* FROM pairs AS p, chains AS c WHERE {found}"
            f"{' AND c.links > 1' * (kind != 'acyclic')}"
        )
        return Violation(select, select.finished(query))

    def _cardinality(self, rule: Cardinality) -> Iterator[Violation]:
        select, (instance,) = self._start(self._path(rule.subject))
        counted = select.source()
        if not (instance.alias and select.only_table):
            counted = f"FROM (SELECT DISTINCT {', '.join(select.naming(instance))} {counted}) AS d"
        ranges = (
            all_of(
                [comparison("n", ">=", str(bounds.low))] * bool(bounds.low)
                + [comparison("n", "<=", str(bounds.high))] * (bounds.high is not None)
            )
            for bounds in rule.ranges
        )
        query = f"SELECT n FROM (SELECT COUNT(*) AS n {counted}) AS c"
        query += f" WHERE {sql_of(negation(any_of(ranges)))}"
        field = self.mapping.roles.get(rule.subject)
        flags = field.columns if field and field.kind == "true" and rule.most == 1 else ()
        unique = tuple(dict(instance.cells)[name] for name in flags)
        yield Violation(select, select.finished(query), unique=unique)

    def _conditional(self, rule: Conditional) -> Iterator[Violation]:
        if rule.unique is not None:
            yield self._key_among(rule, rule.unique)
            return
        for where, then in rule.implications:
            is_member = rule.defines and where is rule.where
            first, *others = [rule.defines or ""] if is_member else self.schema.types_under(rule)
            select, given = self._start(self._path(first))
            tests = [self._holds(select, self._path(type_id), given) for type_id in others]
            tests += [] if is_member else [select.meets(given[0], where)]
            yield self._rows(select, *tests, negation(select.meets(given[0], then)))

    def _key_among(self, rule: Conditional, key: Sequence[Has]) -> Violation:
        select, (row,) = self._start(self._path(rule.about or ""))
        select.tests.append(select.meets(row, rule.where))
        values = (select.join(join_to(self.schema, has), [row])[-1] for has in key)
        cells = tuple(dict.fromkeys(cell for value in values for cell in select.naming(value)))
        folded = tuple(cell for cell in cells if rule.ignore_case and self._is_text(select, cell))
        if listed := ", ".join(f"LOWER({cell})" if cell in folded else cell for cell in cells):
            having = "COUNT(*) > 1"
            query = f"SELECT {listed}, COUNT(*) {select.source()} GROUP BY {listed} HAVING {having}"
            query = select.finished(query)
            return Violation(
                select, query, unique=cells, folded=folded, groups=listed, having=having
            )
        # There may be one such row. An index needs a column, so it gets one that is alike in all.
        fixed = (t for t in parts_of(normal_form(rule.where), "all") if isinstance(t, Has))
        for test in fixed:
            field = self.mapping.roles.get(test.valued)
            is_one = len(test.ranges) == 1 and is_single(test.ranges[0])
            if (
                field
                and row.model
                and field in row.model.fields
                and (is_one or field.kind == "true")
            ):
                cells = (dict(row.cells)[field.columns[0]],)
        query = f"SELECT n FROM (SELECT COUNT(*) AS n {select.source()}) AS c WHERE n > 1"
        return Violation(select, select.finished(query), unique=cells)

    def _is_text(self, select: Select, cell: str) -> bool:
        model, name = select.columns[cell]
        stated = model.table.columns[name].type
        is_text = data_type_for(stated, self.mapping.catalog.dialect).kind == "text"
        return is_text and stated.name != "enum"
