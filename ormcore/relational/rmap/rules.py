"""The rules of a schema as constraints of its tables, or else as queries for what breaks them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ormcore.enforcement import why_unenforceable
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing
from ormcore.language.readings import fact_phrase
from ormcore.relational.catalog import Check, ForeignKey, Key, Table, TableConstraint
from ormcore.relational.ddl.cursor import parse_condition
from ormcore.relational.mapping import Field, Origin, TableModel
from ormcore.relational.rmap.layout import Layout
from ormcore.relational.rmap.membership import membership_rules, telling_definition
from ormcore.relational.rules.alterations import (
    Add,
    Alteration,
    Alterations,
    NotDeclarable,
    SetNotNull,
)
from ormcore.relational.rules.declarations import NO_FORM, declare
from ormcore.relational.rules.selects import NotStored
from ormcore.relational.rules.violations import Violation, Violations
from ormcore.schema.constraints import (
    Constraint,
    Has,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.constraints.conditions import any_of
from ormcore.schema.model import reachable


@dataclass(frozen=True)
class Unchecked:
    """A rule that the tables do not enforce, or not in full."""

    id: str
    sentence: str
    queries: tuple[str, ...] = ()  # each finds what breaks it
    reason: str = ""  # where there is more to say than that no constraint can


class _Creations(Alterations):
    """A table that is yet to be made takes NOT NULL in any dialect."""

    def set_not_null(self, key: str, name: str) -> list[Alteration]:
        table = self.tables[key]
        check = Check(parse_condition(f"{table.columns[name].name.sql} IS NOT NULL", self.dialect))
        return [SetNotNull(table, table.columns[name], Add(table, table.name, check))]


class Enforcement:
    """Adds to the tables of a layout all that they can enforce, and lists the rest."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.schema, self.mapping = layout, layout.schema, layout.mapping
        self.sentences: dict[tuple[str, TableConstraint], list[str]] = {}  # by table
        self.unchecked: list[Unchecked] = []
        self._violations = Violations(self.schema, self.mapping)
        self._alterations = _Creations(self.mapping.catalog)
        absorbed = (t for model in self.mapping.tables.values() for t in model.absorbed)
        definitions = filter(None, (telling_definition(layout.grouping, t) for t in absorbed))
        built_in = {*(rule.id for rule in definitions), *self._identifiers()}
        stated = [rule for rule in self.schema.constraints if rule.id not in built_in]
        self._require_columns([r for r in stated if r.kind == "mandatory" and not r.deontic])
        for model in self.mapping.tables.values():
            self._keep_whole(model)
        # Keys come first, since a subset of one is a foreign key.
        for rule in sorted(stated, key=lambda rule: rule.kind != "uniqueness"):
            self._enforce(rule)
        for rule, sentence in (*membership_rules(self.mapping), *self._signs()):
            self._enforce(rule, sentence)
        idle = set(self._telling_rules())
        self.unchecked = [rule for rule in self.unchecked if rule.id not in idle]
        self._list_derivations()

    def _telling_rules(self) -> Iterator[str]:
        """No rows can break the rule by whose roles a subtype's instances are known."""
        told = {t: by for model in self.mapping.tables.values() for t, by in model.absorbed.items()}
        for rule in self.schema.constraints:
            if rule.kind == "mandatory":
                players = {self.schema.player[role] for role in rule.roles}
                plays = any_of(Has(subject=role) for role in rule.roles)
                if len(players) == 1 and told.get(players.pop()) == plays:
                    yield from (rule.id, *(f"{role}:member" for role in rule.roles))

    def _identifiers(self) -> Iterator[str]:
        """The identifiers that a primary key or the very columns are. Others are rules like any."""
        grouping = self.layout.grouping
        for type_id in grouping.own:
            rule, model = self.schema.types[type_id].identifier, self.mapping.entities.get(type_id)
            if type_id in grouping.numbered and model:
                self._identify_loosely(model)
            elif rule and grouping.parts(type_id):
                if model:
                    self._note(rule, Origin(model.table.name.key, model.table.keys[0]))
                yield rule

    def _note(self, rule: str, origin: Origin) -> None:
        if origin not in self.mapping.origins.setdefault(rule, []):
            self.mapping.origins[rule].append(origin)

    def _require_columns(self, rules: list[Constraint]) -> None:
        """This comes first, since a required column makes the other rules shorter."""
        waiting = [rule for rule in rules if not why_unenforceable(self.schema, rule)]
        while found := [(rule, s) for rule in waiting for s in self._required_by(rule)]:
            for rule, alteration in found:
                self._apply(rule, alteration, "")

    def _required_by(self, rule: Constraint) -> list[SetNotNull]:
        try:
            violations = self._violations.of(rule)
            found = [each for v in violations for each in declare(v, self._alterations)]
        except (NotStored, NotDeclarable):
            return []
        return [each for each in found if isinstance(each, SetNotNull)]

    def _enforce(self, rule: Constraint, sentence: str = "") -> None:
        is_stated = not sentence
        brief = sentence or verbalize_constraint(self.schema, rule, brief=True)  # beside its SQL
        sentence = sentence or verbalize_constraint(self.schema, rule)
        try:
            if is_stated and (reason := why_unenforceable(self.schema, rule.but(deontic=False))):
                raise NotStored("" if rule.kind == "opaque" else reason)
            violations = self._violations.of(rule)
        except NotStored as error:
            if not (rule.kind == "mandatory" and rule.implied):
                self.unchecked.append(Unchecked(rule.id, sentence, (), str(error)))
            return
        if field := self._sole_field(rule):
            self._note(rule.id, Origin(field.table, "not null", field.columns))
        queries, reasons, applied = [], [], []
        for violation in violations:
            try:
                for alteration in self._declared(rule, violation):
                    applied.append(self._apply(rule, alteration, brief))
                if self._has_gaps(violation):
                    raise NotDeclarable("UNIQUE passes over a row in which a part is NULL")
            except NotDeclarable as error:
                queries.append(violation.query)
                reasons += [str(error)] * (str(error) != NO_FORM)
        if queries:
            for said in applied:
                said[:] = [f"In part: {text}" if text == brief else text for text in said]
            self.unchecked.append(
                Unchecked(rule.id, sentence, tuple(queries), "".join(reasons[:1]))
            )

    def _has_gaps(self, violation: Violation) -> bool:
        """Whether a key holds an embedded thing that may lack some of its parts."""
        columns = (violation.select.columns[cell] for cell in violation.unique)
        return any(name in field.optional for model, name in columns for field in model.fields)

    def _sole_field(self, rule: Constraint) -> Field | None:
        """The field whose columns are NOT NULL by a simple mandatory constraint."""
        if rule.kind != "mandatory" or rule.deontic or rule.roles[1:]:
            return None
        field = self.mapping.roles.get(rule.roles[0])
        if not field or field.near != rule.roles[0] or field.is_unary:
            return None
        model = self.mapping.tables.get(field.table)
        if model is None or model.table.columns[field.columns[0]].numbered:  # it fills itself in
            return None
        return None if model.optional_columns(field) else field

    def _declared(self, rule: Constraint, violation: Violation) -> list[Alteration]:
        if rule.deontic:
            raise NotDeclarable("it says what ought to be, so a row may break it")
        found = declare(violation, self._alterations)
        for add in (each for each in found if isinstance(each, Add)):
            # Two tables that each need a row of the other could never get their first.
            key, table = add.rule, add.table
            is_new = isinstance(key, ForeignKey) and _bare(key) not in table.foreign_keys
            others = (
                [add.target.name.key] if is_new and add.target and add.target is not table else []
            )
            if table.name.key in reachable(others, self._targets):
                raise NotDeclarable(NO_FORM)
        return found

    def _targets(self, table: str) -> list[str]:
        return [key.target.key for key in self.mapping.tables[table].table.foreign_keys]

    def _apply(self, rule: Constraint, alteration: Alteration, sentence: str) -> list[str]:
        """Returns the sentences that stand above the table's constraint."""
        table = alteration.table
        if isinstance(alteration, SetNotNull):
            name = alteration.column.name.key
            table.columns[name] = replace(table.columns[name], not_null=True)
            self._note(rule.id, Origin(table.name.key, "not null", (name,)))
            return []
        assert isinstance(alteration, Add)
        added = self._add(table, alteration.rule, sentence)
        self._note(rule.id, Origin(table.name.key, added))
        return self.sentences.get((table.name.key, added), [])

    def _add(self, table: Table, wanted: TableConstraint, sentence: str) -> TableConstraint:
        """Adds a constraint, unless the table has one that says as much. Returns the table's."""
        added = next((rule for rule in table.constraints if _says_as_much(rule, wanted)), None)
        if added is None:
            added = self._named(table, wanted)
            table.constraints.append(added)
            if isinstance(added, ForeignKey):
                model = self.mapping.tables[table.name.key]
                owner = next(f for f in model.fields if added.columns[0] in f.columns)
                model.references.append((owner, added))
            self.sentences[table.name.key, added] = []
        if sentence not in (said := self.sentences.get((table.name.key, added), [sentence])):
            said.append(sentence)
        return added

    def _named(self, table: Table, rule: TableConstraint) -> TableConstraint:
        """A CHECK's name is all that an error tells. An index keeps the name that readers know."""
        if not isinstance(rule, Check):
            return (
                rule if isinstance(rule, Key) and (rule.where or rule.expression) else _bare(rule)
            )
        sql, columns = rule.condition.sql, rule.condition.columns
        if re.fullmatch(r"\S+", sql):  # MySQL does not take a flag for a condition
            sql += " = TRUE"
        shown = columns[: 2 if len(table.name.text + "".join(columns[:2])) < 45 else 1]
        words = "_".join([table.name.text, *shown, "check"]).split("_")
        condition = parse_condition(sql, self.mapping.catalog.dialect)
        return Check(replace(condition, sql=sql, columns=columns), self.layout.names.take(words))

    def _add_check(self, model: TableModel, sql: str, columns: list[str], sentence: str) -> None:
        key = model.table.name.key
        for add in self._alterations.add_check(key, sql, tuple(columns)):
            assert isinstance(add, Add)
            self._add(model.table, add.rule, sentence)

    def _keep_whole(self, model: TableModel) -> None:
        """The columns of one optional thing are set together. A foreign key would not see to it."""

        def visit(field: Field, own: dict[str, str]) -> None:
            columns = [own[name] for name in field.columns]
            needed = [own[name] for name in field.columns if name not in field.optional]
            if columns[1:] and any(map(model.table.is_nullable, needed)):
                none = _all(model.table, columns, "NULL")
                sql = f"({none}) OR ({_all(model.table, needed, 'NOT NULL')})"
                what = self.schema.name_of(field.player)
                self._add_check(model, sql, columns, f"The {what} is given whole, or not at all.")
            if field.reference and (inner := self.mapping.embedded.get(field.reference.target.key)):
                for part in (part for part in inner.fields if inner.optional_columns(part)):
                    visit(part, dict(zip(inner.identifier, columns, strict=True)))

        for field in model.fields:
            visit(field, {name: name for name in field.columns})

    def _identify_loosely(self, model: TableModel) -> None:
        """An identifier with optional parts needs one of them, and UNIQUE passes over NULLs."""
        grouping, table = self.layout.grouping, model.table
        parts = grouping.parts(model.id)
        fields = [f for p in parts if (f := self.mapping.roles.get(p.near or p.far or ""))]
        if not grouping.optional_parts(model.id) or any(f.table != table.name.key for f in fields):
            return
        name, columns = self.schema.name_of(model.id), [c for f in fields for c in f.columns]
        if len(grouping.optional_parts(model.id)) == len(parts):
            sql = f"NOT ({_all(table, columns, 'NULL')})"
            self._add_check(model, sql, columns, f"Each {name} has some part of its identifier.")
        listed = table.column_list(tuple(columns))
        query = (
            f"SELECT {listed}, COUNT(*) FROM {table.name.sql} GROUP BY {listed} HAVING COUNT(*) > 1"
        )
        sentence = f"No two of {name} agree in {listing(columns)}, where NULL agrees with NULL."
        self.unchecked.append(Unchecked(f"{model.id}:identity", sentence, (query,)))

    def _signs(self) -> Iterator[tuple[Constraint, str]]:
        """Only MySQL has unsigned numbers, so all get a CHECK."""
        for subject in self.schema.object_types:
            limits = (r for r in self.schema.constraints_on(subject.id) if r.kind == "value")
            lows = [bounds.low for rule in limits if not rule.deontic for bounds in rule.ranges]
            is_limited = lows and all(low and not low.startswith("-") for low in lows)
            if (
                subject.data_type.unsigned
                and subject.data_type.kind != "counter"
                and not is_limited
            ):
                ranges = (ValueRange(low="0"),)
                rule = ValueConstraint(
                    id=f"{subject.id}:unsigned", subject=subject.id, ranges=ranges
                )
                yield rule, f"No {subject.name} is negative."

    def _list_derivations(self) -> None:
        schema = self.schema
        for fact in schema.fact_types:
            phrase, is_stored = f"“{fact_phrase(schema, fact.id)}”", fact.id in self.mapping.facts
            if fact.derivation:
                sentence = f"{phrase} is derived{', and not stored' * (not is_stored)}"
                self._list_derivation(fact.id, sentence, fact.derivation.text)
            elif not is_stored:
                self.unchecked.append(
                    Unchecked(fact.id, f"{phrase} is unfinished, and not stored.")
                )
        for subject in schema.object_types:
            if subject.derivation:
                self._list_derivation(
                    subject.id, f"{subject.name} is derived", subject.derivation.text
                )

    def _list_derivation(self, element: str, sentence: str, text: str) -> None:
        self.unchecked.append(Unchecked(element, f"{sentence}: {text}" if text else f"{sentence}."))


def _all(table: Table, columns: list[str], state: str) -> str:
    return " AND ".join(f"{table.columns[name].name.sql} IS {state}" for name in columns)


def _bare(rule: TableConstraint) -> TableConstraint:
    return replace(rule, name=None)


def _says_as_much(present: TableConstraint, wanted: TableConstraint) -> bool:
    if isinstance(present, Check) and isinstance(wanted, Check):
        return present.condition.sql == wanted.condition.sql
    if isinstance(present, Key) and isinstance(wanted, Key) and not wanted.expression:
        return set(present.columns) <= set(wanted.columns) and present.where in (None, wanted.where)
    return _bare(present) == _bare(wanted)
