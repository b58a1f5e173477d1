"""The script that brings a database in line with the changes made to its schema."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ormcore.data.in_use import is_remote
from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.document.sources import digest_of
from ormcore.formats.sql.migration.engines import mysql, postgresql, sqlite, sqlserver
from ormcore.formats.sql.migration.plan import Plan, plan_migration
from ormcore.progress import Progress, silent
from ormcore.relational.dialects import TITLES, comment

QUERIES = comment("1. Rows that break the new rules. Each query should find none.")
CHANGES = comment("2. The changes. None is made if a row breaks a new rule.")
_ONLINE = (
    "This form lets others write meanwhile. Run it statement by statement, outside a transaction. "
    "If it is interrupted, run it again."
)


@dataclass(frozen=True)
class Migration:
    """A migration script, and what its user should know before running it."""

    script: str
    warnings: tuple[str, ...]
    alters: bool  # whether the script changes anything
    has_online_form: bool


def write_migration(
    document: Document, online: bool = False, progress: Progress = silent
) -> Migration:
    """A query for each new rule, then the statements that add and drop constraints.

    `online` asks for PostgreSQL's forms that do not lock a busy table. Raises `OrmgridError`
    unless the document's schema was read from SQL.
    """
    progress("Writing the migration")
    plan = plan_migration(document)
    title = TITLES[plan.dialect]
    obstacle = f"Only PostgreSQL has an online migration. This schema is for {title}."
    if plan.dialect == "postgresql":
        obstacle = postgresql.why_not_online(plan)
    if online and obstacle:
        raise OrmgridError(obstacle)
    warnings = (*_source_warnings(document), *_plan_warnings(plan))
    queries = list(_queries(plan))
    opening, changes = _statements(plan, online, "".join(queries)) if plan.steps else ([], [])
    heading = f"Written by ormgrid: a migration of {document.schema.name}, for {title}."
    notes = [_ONLINE] * (online and bool(changes)) + [f"Note: {text}" for text in warnings]
    parts = [[comment(heading), *(line for note in notes for line in _wrapped(note))], opening]
    if queries:
        parts.append([QUERIES, "", *queries[:-1]])
    if changes:
        parts.append([CHANGES, "", *changes])
    if plan.left:
        parts.append([comment("Not carried over:"), *(comment(f"* {text}") for text in plan.left)])
    if not (queries or changes or plan.left):
        parts.append([comment("No rule has changed in a way that bears on the database.")])
    script = "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"
    return Migration(script, warnings, bool(changes), bool(changes) and not obstacle)


def migration_script(document: Document, online: bool = False) -> str:
    return write_migration(document, online).script


def _statements(plan: Plan, online: bool, queries: str) -> tuple[list[str], list[str]]:
    """The lines that go before the queries, and those that make the changes."""
    match plan.dialect:
        case "postgresql":
            changes = postgresql.online(plan) if online else postgresql.atomic(plan)
            return postgresql.in_any_session(queries, changes)
        case "mysql":
            return mysql.OPENING, mysql.changes(plan)
        case "sqlite":
            return [], sqlite.changes(plan)
        case "sqlserver":
            return [], sqlserver.changes(plan)


def _queries(plan: Plan) -> Iterator[str]:
    for rule in plan.rules:
        yield comment(rule.sentence)
        if rule.obstacle:
            yield comment(f"The database will not enforce this: {rule.obstacle}.")
        yield from (f"{query};" for query in rule.queries)
        yield ""


def _wrapped(text: str) -> list[str]:
    return [comment(line) for line in textwrap.wrap(text, 97, break_long_words=False)]


def _source_warnings(document: Document) -> Iterator[str]:
    if (source := document.source) and source.format != "server":  # that is not asked again
        path = Path(source.path)
        if is_remote(source.path):
            yield f"{path.name} is on a network share, so it is not known whether it has changed."
        elif (digest := digest_of(path)) is None:
            yield f"{path.name} cannot be found, so it is not known whether it has changed."
        elif digest != source.sha256:
            yield (
                f"{path.name} has changed since it was read, and this migration is for the tables "
                "as they were then. Open the document and reload its source first."
            )
    if unread := [note for note in document.notes if note.unread]:
        more = f" There are {len(unread) - 1} more such notes." if unread[2:] else ""
        shown = unread[:1] if more else unread
        listed = " ".join(f"{note.subject}: {note.message}" for note in shown)
        yield f"The database may have rules that ormgrid does not know. {listed}{more}"


def _plan_warnings(plan: Plan) -> Iterator[str]:
    if count := sum(bool(rule.obstacle) and not rule.deontic for rule in plan.rules):
        rules = "1 new rule" if count == 1 else f"{count} new rules"
        yield f"The database will not enforce {rules}. The script says why, and has the queries."
    if count := len(plan.left):
        changes = "1 change is" if count == 1 else f"{count} changes are"
        yield f"{changes} not carried over. The end of the script says why."
