"""The script that brings a database in line with the changes made to its schema."""

import re
from collections.abc import Callable
from functools import partial

from ormcore.document import Document
from ormcore.enforcement import why_unenforceable
from ormcore.formats.overwrite import SQL_HEADER
from ormcore.formats.sql.catalog import Check, Key
from ormcore.formats.sql.dialects import TITLES, comment
from ormcore.formats.sql.migration.alterations import Alterations, NotDeclarable
from ormcore.formats.sql.migration.changes import changes_between
from ormcore.formats.sql.migration.declarations import declare
from ormcore.formats.sql.migration.selects import NotStored
from ormcore.formats.sql.migration.violations import Violation, Violations
from ormcore.formats.sql.modelling.mapping import Origin
from ormcore.formats.sql.reader import stored_tables
from ormcore.language.constraints import verbalize_constraint
from ormcore.progress import Progress, silent
from ormcore.schema.constraints import Constraint, Uniqueness, ValueConstraint, subjects_of

QUERIES = comment("1. Rows that break the new rules. Each query should find none.")
CHANGES = comment("2. The changes.")


def migration_script(document: Document, progress: Progress = silent) -> str:
    """A query for each new rule, then the statements that add and drop constraints.

    Raises `OrmgridError` unless the document's schema was read from SQL.
    """
    progress("Writing the migration")
    migration = _Migration(document)
    changes = migration.changes
    for rule in changes.removed:
        migration.loosen(rule)
    for rule in changes.kept:
        migration.restore(rule)
    for rule in sorted(changes.added, key=lambda rule: rule.kind != "mandatory"):
        migration.tighten(rule)
    dialect = TITLES[migration.alterations.dialect]
    lines = [
        f"{SQL_HEADER}: {comment(f'a migration of {document.schema.name}, for {dialect}.')[3:]}",
        "",
    ]
    if migration.queries:
        lines += [QUERIES, "", *migration.queries]
    if migration.statements:
        lines += [CHANGES, "", *migration.alterations.finish(migration.statements), ""]
    if left := [*migration.left, *changes.structural]:
        lines += [comment("Not carried over:"), *(comment(f"* {text}") for text in left)]
    if len(lines) == 2:
        lines.append(comment("No rule has changed in a way that bears on the database."))
    return "\n".join(lines).rstrip() + "\n"


def _only_requires(check: Check, columns: tuple[str, ...]) -> bool:
    """Whether a CHECK says NOT NULL once more."""
    says = re.fullmatch(r"(?i)\S+\s+IS\s+NOT\s+NULL\)*", check.condition.sql)
    return bool(says) and check.condition.columns == columns


class _Migration:
    def __init__(self, document: Document) -> None:
        modelled, self.mapping = stored_tables(document)
        self.before, self.after = document.imported or modelled, document.schema
        self.changes = changes_between(self.before, self.after)
        self.alterations = Alterations(self.mapping.catalog)
        self.queries: list[str] = []
        self.statements: list[str] = []
        self.left: list[str] = []
        self._dropped: list[tuple[str, object]] = []

    def _section(self, heading: str, steps: list[Callable[[], list[str]]]) -> str:
        """Adds the statements of some steps under a heading. Returns why one had none."""
        statements, done, obstacle = [], False, ""
        for step in steps:
            try:
                statements += step()
                done = True
            except (NotDeclarable, NotStored) as reason:
                obstacle = str(reason)
        if done:
            self.statements += [comment(heading), *statements, ""]
        return obstacle

    def tighten(self, rule: Constraint) -> None:
        sentence = verbalize_constraint(self.after, rule)
        if self._only_adds_labels(rule):
            return
        try:
            if reason := why_unenforceable(self.after, rule.but(deontic=False)):
                raise NotStored(reason[0].lower() + reason[1:].rstrip("."))
            violations = Violations(self.after, self.mapping).of(rule)
        except NotStored as cause:
            self.left.append(f"{sentence} There is no query for it: {cause}.")
            return
        obstacle = "it is deontic" if rule.deontic else self._declare(sentence, violations)
        if violations:
            remark = [comment(f"The database will not enforce this: {obstacle}.")] * bool(obstacle)
            self.queries += [comment(sentence), *remark, *(f"{v.query};" for v in violations), ""]

    def _declare(self, heading: str, violations: list[Violation]) -> str:
        return self._section(heading, [partial(declare, v, self.alterations) for v in violations])

    def _only_adds_labels(self, rule: Constraint) -> bool:
        old = self.before.constraint.get(rule.id)
        is_enum = any(origin.rule == "enum" for origin in self.mapping.origins.get(rule.id, ()))
        if not (is_enum and isinstance(old, ValueConstraint) and isinstance(rule, ValueConstraint)):
            return False
        return set(old.ranges) <= set(rule.ranges)

    def loosen(self, rule: Constraint) -> None:
        sentence = verbalize_constraint(self.before, rule)
        origins = self.mapping.origins.get(rule.id, [])
        steps: list[Callable[[], list[str]]] = [partial(self._drop, rule, o) for o in origins]
        if obstacle := self._section(f"No longer: {sentence}", steps):
            self.left.append(f"{sentence} The database keeps this rule: {obstacle}.")

    def _drop(self, rule: Constraint, origin: Origin) -> list[str]:
        table = self.mapping.tables[origin.table].table
        if origin.rule == "not null":
            alter = partial(self.alterations.set_not_null, origin.table, not_null=False)
            free = [name for name in origin.columns if self._is_free(origin.table, name)]
            statements = [s for name in free or origin.columns for s in alter(name)]
            for check in (c for c in table.checks if _only_requires(c, origin.columns)):
                statements += self._drop(rule, Origin(origin.table, check))
            return statements
        if origin.rule == "enum":
            listed = (
                r
                for c in self.after.constraints_on(*subjects_of(rule))
                if c.kind == "value"
                for r in c.ranges
            )
            labels = [bounds.low if bounds.low == bounds.high else None for bounds in listed]
            if not labels or None in labels:
                raise NotDeclarable("the column is an enum, and would need another type")
            known = table.columns[origin.columns[0]].type.arguments
            new = [label for label in labels if label and label not in known]
            return self.alterations.add_labels(origin.table, origin.columns[0], new) if new else []
        if isinstance(origin.rule, Key | Check):
            if (origin.table, origin.rule) in self._dropped:
                return []
            statements = self.alterations.drop(origin.table, origin.rule)
            self._dropped.append((origin.table, origin.rule))
            return statements
        if isinstance(rule, Uniqueness) and rule.id.endswith(":single"):
            return self._allow_several(rule)
        raise NotDeclarable("it follows from how the columns and foreign keys are laid out")

    def _is_free(self, table: str, column: str) -> bool:
        """Whether a column of a foreign key can be NULL without taking another fact with it."""
        holders = [field for field in self.mapping.tables[table].fields if column in field.columns]
        return len(holders) == 1

    def _allow_several(self, rule: Uniqueness) -> list[str]:
        (field,) = self.mapping.facts[self.before.fact_of[rule.roles[0]].id]
        own = self.mapping.tables[field.table].identifier
        if field.is_unary:
            return []
        if not own or set(own) & set(field.columns):
            raise NotDeclarable("a column holds one value, and the rows need a key of their own")
        unshared = frozenset([field.far]) in self.after.keys(field.fact)
        statements = self.alterations.add_link_table(
            field.table, own, field.columns, field.reference, unshared
        )
        return [*statements, comment(f"Drop {', '.join(field.columns)} once nothing uses it.")]

    def restore(self, rule: Constraint) -> None:
        """Declares again a rule that stood in one CHECK with another, which has been dropped."""
        origins = self.mapping.origins.get(rule.id, [])
        if not origins or any((o.table, o.rule) not in self._dropped for o in origins):
            return
        sentence, origin = verbalize_constraint(self.before, rule), origins[0]
        if rule.kind != "opaque":
            obstacle = self._declare(
                f"As before: {sentence}", Violations(self.before, self.mapping).of(rule)
            )
        elif origin.sql and not any(
            self._shares_part(origin, gone) for gone in self.changes.removed
        ):
            add = partial(self.alterations.add_check, origin.table, origin.sql, origin.columns)
            obstacle = self._section(f"As before: {sentence}", [add])
        else:
            obstacle = "it includes a rule that was given up"
        if obstacle:
            self.left.append(f"{sentence} It was dropped with another rule: {obstacle}.")

    def _shares_part(self, origin: Origin, gone: Constraint) -> bool:
        others = self.mapping.origins.get(gone.id, [])
        return any((o.rule, o.columns) == (origin.rule, origin.columns) for o in others)
