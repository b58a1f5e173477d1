"""What a migration checks and alters, and what it leaves. No script is written here."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from ormcore.document import Dialect, Document
from ormcore.enforcement import why_unenforceable
from ormcore.formats.sql.migration.changes import changes_between
from ormcore.language.constraints import verbalize_constraint
from ormcore.relational.catalog import Check, Key
from ormcore.relational.ddl.readback import is_own
from ormcore.relational.mapping import Field, Origin
from ormcore.relational.references import dangling_rows
from ormcore.relational.rules.alterations import (
    Add,
    Alteration,
    Alterations,
    Drop,
    DropNotNull,
    NotDeclarable,
    SetNotNull,
)
from ormcore.relational.rules.declarations import declare
from ormcore.relational.rules.selects import NotStored
from ormcore.relational.rules.violations import Violation, Violations
from ormcore.relational.stored import read_mapping
from ormcore.review.questions.rules.conditions import reference_sentence
from ormcore.schema.constraints import Constraint, Uniqueness, ValueConstraint, subjects_of
from ormcore.schema.model import Schema

UNCHANGED = "Nothing was changed:"
"""How the error begins with which a script stops."""


@dataclass(frozen=True)
class NewRule:
    """A rule that was added, with the queries for the rows that break it."""

    sentence: str
    queries: tuple[str, ...]
    deontic: bool
    obstacle: str  # why the database will not enforce all of it, if so


@dataclass(frozen=True)
class Step:
    """The alterations for one rule."""

    heading: str
    alterations: tuple[Alteration, ...]


@dataclass
class Plan:
    """A migration. Its steps drop rules first, and then add them."""

    dialect: Dialect
    rules: list[NewRule] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    left: list[str] = field(default_factory=list)  # a sentence for each change that has no SQL

    @property
    def alterations(self) -> list[Alteration]:
        return [alteration for step in self.steps for alteration in step.alterations]

    @property
    def additions(self) -> list[Add]:
        return [alteration for alteration in self.alterations if isinstance(alteration, Add)]

    def guards(self) -> Iterator[tuple[str, str]]:
        """The queries that must find no row, each with the error for one that does."""
        for rule in self.rules:
            for query in () if rule.deontic else rule.queries:
                yield query, f"{UNCHANGED} a row breaks this rule. {rule.sentence}"


def plan_migration(document: Document) -> Plan:
    """Raises `OrmgridError` unless the document's schema was read from SQL."""
    planner = _Planner(document)
    for rule in planner.changes.removed:
        planner.loosen(rule)
    for rule in planner.changes.kept:
        planner.restore(planner.before, rule)
    for rule in planner.modelled.constraints:  # what an earlier ormgrid read as text, or not at all
        if rule.id not in planner.before.constraint:
            planner.restore(planner.modelled, rule)
    # The form of a rule depends on which columns can be NULL, so that is settled first.
    pending = list(planner.changes.added)
    while first := list(filter(planner.requires_a_column, pending)):
        pending = [rule for rule in pending if rule not in first]
        for rule in first:
            planner.tighten(rule)
    for rule in pending:
        planner.tighten(rule)
    for role in planner.changes.references:
        planner.refer(role)
    planner.plan.left += planner.changes.structural
    return planner.plan


def _nullability(alteration: Alteration) -> tuple[str, bool] | None:
    """The column that an alteration makes NOT NULL or optional, and which of these."""
    match alteration:
        case SetNotNull() | DropNotNull():
            return alteration.column.name.key, isinstance(alteration, SetNotNull)
        case Add(rule=Check() as check) | Drop(rule=Check() as check) if is_own(check, "not_null"):
            return check.condition.columns[0], isinstance(alteration, Add)
    return None


_Attempt = Callable[[], list[Alteration]]


class _Planner:
    def __init__(self, document: Document) -> None:
        self.mapping = read_mapping(document)
        self.modelled = self.mapping.schema
        self.before, self.after = document.imported or self.modelled, document.schema
        self.changes = changes_between(self.before, self.after)
        self.alterations = Alterations(self.mapping.catalog)
        self.plan = Plan(self.mapping.catalog.dialect)
        self._planned: list[Alteration] = []

    def _step(self, heading: str, attempts: list[_Attempt]) -> str:
        """Plans the alterations that can be made. Returns why one could not."""
        start, obstacle = len(self._planned), ""
        for attempt in attempts:
            try:
                for alteration in attempt():
                    if alteration not in self._planned and not self._is_there(alteration):
                        self._planned.append(alteration)
            except (NotDeclarable, NotStored) as reason:
                obstacle = str(reason)
        if new := self._planned[start:]:
            self.plan.steps.append(Step(heading, tuple(new)))
        for alteration in new:
            if found := _nullability(alteration):
                columns, (name, not_null) = alteration.table.columns, found
                columns[name] = replace(columns[name], not_null=not_null)
        return obstacle

    def _is_there(self, alteration: Alteration) -> bool:
        """Whether an earlier migration added a constraint. It is then not dropped either."""
        if not isinstance(alteration, Add):
            return False
        table = alteration.table
        same = [r for r in table.constraints if r.name and r.name.key == alteration.name.key]
        drops = [Drop(table, rule) for rule in same]
        if any(drop in self._planned for drop in drops):
            steps = (
                Step(step.heading, tuple(a for a in step.alterations if a not in drops))
                for step in self.plan.steps
            )
            self.plan.steps = [step for step in steps if step.alterations]
        return bool(same)

    def requires_a_column(self, rule: Constraint) -> bool:
        """Whether a new rule makes a column NOT NULL."""
        if rule.deontic or why_unenforceable(self.after, rule):
            return False
        with suppress(NotDeclarable, NotStored):
            for violation in Violations(self.after, self.mapping).of(rule):
                if any(map(_nullability, declare(violation, self.alterations))):
                    return True
        return False

    def tighten(self, rule: Constraint) -> None:
        sentence = verbalize_constraint(self.after, rule)
        if self._only_adds_labels(rule):
            return
        try:
            if reason := why_unenforceable(self.after, rule.but(deontic=False)):
                raise NotStored(reason[0].lower() + reason[1:].rstrip("."))
            violations = Violations(self.after, self.mapping).of(rule)
        except NotStored as cause:
            self.plan.left.append(f"{sentence} There is no query for it: {cause}.")
            return
        self._enforce(sentence, violations, rule.deontic)

    def refer(self, role: str) -> None:
        """Adds the foreign key for a role that an entity type now plays."""
        target = self.after.player[role]
        sentence = reference_sentence(self.before, role, self.after.name_of(target))
        try:
            self._enforce(sentence, dangling_rows(self.mapping, role, target), deontic=False)
        except NotStored as cause:
            self.plan.left.append(f"{sentence} There is no query for it: {cause}.")

    def _enforce(self, sentence: str, violations: list[Violation], deontic: bool) -> None:
        attempts: list[_Attempt] = [partial(declare, v, self.alterations) for v in violations]
        planned = len(self._planned)
        obstacle = "it is deontic" if deontic else self._step(sentence, attempts)
        if violations and (obstacle or len(self._planned) > planned):
            queries = tuple(violation.query for violation in violations)
            self.plan.rules.append(NewRule(sentence, queries, deontic, obstacle))

    def _only_adds_labels(self, rule: Constraint) -> bool:
        old = self.before.constraint.get(rule.id)
        is_enum = any(origin.rule == "enum" for origin in self.mapping.origins.get(rule.id, ()))
        if not (is_enum and isinstance(old, ValueConstraint) and isinstance(rule, ValueConstraint)):
            return False
        return set(old.ranges) <= set(rule.ranges)

    def loosen(self, rule: Constraint) -> None:
        sentence = verbalize_constraint(self.before, rule)
        origins = self.mapping.origins.get(rule.id, [])
        attempts: list[_Attempt] = [partial(self._drop, rule, origin) for origin in origins]
        obstacle = self._step(f"No longer: {sentence}", attempts)
        if rule.id not in self.modelled.constraint:
            obstacle = "an earlier ormgrid read it differently; reload the source"
        if obstacle:
            self.plan.left.append(f"{sentence} The database keeps this rule: {obstacle}.")

    def _drop(self, rule: Constraint, origin: Origin) -> list[Alteration]:
        if origin.rule == "not null":
            free = [name for name in origin.columns if self._is_free(origin.table, name)]
            drop = partial(self.alterations.drop_not_null, origin.table)
            return [alteration for name in free or origin.columns for alteration in drop(name)]
        if origin.rule == "enum":
            return self._widen_enum(rule, origin)
        if isinstance(origin.rule, Key | Check):
            return self.alterations.drop(origin.table, origin.rule)
        stored = self.mapping.roles.get(subjects_of(rule)[0])
        if stored and isinstance(rule, Uniqueness) and rule.roles == (stored.near,):
            return self._allow_several(stored)
        raise NotDeclarable("it follows from how the columns and foreign keys are laid out")

    def _widen_enum(self, rule: Constraint, origin: Origin) -> list[Alteration]:
        stated = self.after.constraints_on(*subjects_of(rule))
        ranges = (bounds for other in stated if other.kind == "value" for bounds in other.ranges)
        labels = [bounds.low if bounds.low == bounds.high else None for bounds in ranges]
        if not labels or None in labels:
            raise NotDeclarable("the column is an enum, and would need another type")
        known = self.mapping.tables[origin.table].table.columns[origin.columns[0]].type.arguments
        new = [label for label in labels if label and label not in known]
        return self.alterations.add_labels(origin.table, origin.columns[0], new)

    def _is_free(self, table: str, column: str) -> bool:
        """Whether a column of a foreign key can be NULL without taking another fact with it."""
        holders = [field for field in self.mapping.tables[table].fields if column in field.columns]
        return len(holders) == 1

    def _allow_several(self, stored: Field) -> list[Alteration]:
        if stored.is_unary:
            return []
        table, columns = self.mapping.tables[stored.table].table, ", ".join(stored.columns)
        raise NotDeclarable(
            f"a row has room for one. Several need a new table, with {columns} and a foreign key "
            f"to {table.name.text}, and ormgrid moves no data"
        )

    def _is_dropped(self, origin: Origin) -> bool:
        table = self.mapping.tables[origin.table].table
        return not isinstance(origin.rule, str) and Drop(table, origin.rule) in self._planned

    def restore(self, schema: Schema, rule: Constraint) -> None:
        """Declares again a rule that stood in one CHECK with another, which has been dropped."""
        origins = self.mapping.origins.get(rule.id, [])
        if not any(map(self._is_dropped, origins)):
            return
        sentence, heading = verbalize_constraint(schema, rule), "As before: {}".format
        lost = list(filter(self._is_dropped, origins))
        if rule.kind != "opaque":
            violations = Violations(schema, self.mapping).of(rule)
            obstacle = self._step(
                heading(sentence), [partial(declare, v, self.alterations) for v in violations]
            )
        elif all(origin.sql and not self._includes_removed(origin) for origin in lost):
            add = self.alterations.add_check
            obstacle = self._step(
                heading(sentence), [partial(add, o.table, o.sql, o.columns) for o in lost]
            )
        else:
            obstacle = "it includes a rule that was given up"
        if obstacle:
            self.plan.left.append(f"{sentence} It is dropped with another rule: {obstacle}.")

    def _includes_removed(self, origin: Origin) -> bool:
        others = (o for gone in self.changes.removed for o in self.mapping.origins.get(gone.id, []))
        return any((o.rule, o.columns) == (origin.rule, origin.columns) for o in others)
