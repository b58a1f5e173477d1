"""Reads the spreadsheets of a document again."""

from dataclasses import replace
from pathlib import Path

from ormcore.data.parts import held_roles
from ormcore.document import Document
from ormcore.formats.load import open_spreadsheets
from ormcore.progress import Progress


def read_again(document: Document, path: Path, progress: Progress) -> tuple[Document, Document]:
    """The document as it is to be merged, and the new import."""
    with open_spreadsheets(path, progress, earlier=document) as (fresh, _):
        return _without_stranded(document, fresh), fresh


def _without_stranded(document: Document, fresh: Document) -> Document:
    """Columns that moved to a type whose own column has gone come back, as if they were new."""
    schema, before = document.schema, document.imported
    if not (before and document.data and fresh.data):
        return document
    places = {each.element: (each.table, each.columns) for each in document.data.matches}
    present = {(each.table, each.columns) for each in fresh.data.matches}
    gone = (t for t in schema.types if t in places and places[t] not in present)
    moved = {places.get(role) for thing in gone for role in held_roles(schema, thing)} & present
    left = (role for role in before.roles if role not in schema.roles and places.get(role) in moved)
    facts = [before.fact_of[role] for role in left]
    rules = {rule.id for fact in facts for rule in before.constraints_on(*fact.role_ids)}
    imported = before.but(
        fact_types=tuple(fact for fact in before.fact_types if fact not in facts),
        constraints=tuple(rule for rule in before.constraints if rule.id not in rules),
    )
    return replace(document, imported=imported)
