"""Merges a mistyped object type into the right one, in a schema and in the work done on it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ormcore.document import DataLink, DiagramPage, Document
from ormcore.errors import EditError
from ormcore.formats.document.reload import grid_losses
from ormcore.frozen import Frozen
from ormcore.grid_edits import with_schema
from ormcore.language.losses import losses
from ormcore.review.situations import applies
from ormcore.schema.edits.consequences import restructured
from ormcore.schema.edits.deletion import delete_type
from ormcore.schema.edits.object_types import own_reference
from ormcore.schema.model import Schema

Value = TypeVar("Value")
_REFERENCES = {
    "about", "element", "player", "predicate", "sheet", "subject", "subjects", "subtype",
    "supertype", "target", "type", "types",
}  # fmt: skip


def merged(document: Document, wrong: str, right: str) -> tuple[Document, list[str]]:
    """The document in which one type has taken the place of another, and what that loses."""
    before = document.schema
    gone, kept = before.types[wrong], before.types[right]
    if right in before.lineage(wrong) or wrong in before.lineage(right):
        raise EditError(f"One of {gone.name} and {kept.name} is a subtype of the other.")
    if gone.objectifies:
        raise EditError(f"{gone.name} objectifies a fact type, so it cannot be merged.")
    reference = own_reference(before, wrong)
    schema = _redirected(delete_type(before, reference.type) if reference else before, wrong, right)
    schema = restructured(before, schema)
    ids = {wrong: right}
    grids = tuple(
        spec.but(name=kept.name) if spec.name == gone.name else spec
        for spec in _renamed(document.grids, ids)
    )
    answers = _renamed(document.answers, ids)
    lost = losses(before, schema, wrong)
    lost += [loss for spec in grids for loss in grid_losses(before, schema, spec)]
    lapsed = [
        new
        for old, new in zip(document.answers, answers, strict=True)
        if applies(before, old.situation) and not applies(schema, new.situation)
    ]
    lost += [f"Your answer on “{answer.sentence}”" for answer in lapsed]
    separate = tuple(dict.fromkeys(ids.get(each, each) for each in document.separate))
    pages = tuple(_page_in(schema, page) for page in _renamed(document.pages, ids))
    data = document.data and _data_in(schema, document.data, wrong, right)
    after = replace(
        document, grids=grids, answers=answers, separate=separate, pages=pages, data=data
    )
    return with_schema(after, schema), lost


def _page_in(schema: Schema, page: DiagramPage) -> DiagramPage:
    """A page that had both types now has the right one twice, so that its lines stay short."""
    known = {*schema.types, *schema.facts, *schema.constraint}
    return page.but(positions=tuple(each for each in page.positions if each.element in known))


def _data_in(schema: Schema, data: DataLink, wrong: str, right: str) -> DataLink:
    """The right type takes over the table that was chosen for the other, unless it has its own."""
    chosen = {match.element for match in data.matches}
    matches = (
        match.but(element=right)
        if match.element == wrong and match.table and right not in chosen
        else match
        for match in data.matches
    )
    known = {*schema.types, *schema.facts, *schema.roles, *schema.subtyping}
    return data.but(matches=tuple(match for match in matches if match.element in known))


def _redirected(schema: Schema, wrong: str, right: str) -> Schema:
    gone, kept = schema.types[wrong], schema.types[right]
    kept = kept.but(note="\n".join(filter(None, (kept.note, gone.note))))
    types = tuple(kept if t.id == right else t for t in schema.object_types if t.id != wrong)
    schema = _renamed(schema.but(object_types=types), {wrong: right})
    arrows = {(arrow.subtype, arrow.supertype): arrow for arrow in reversed(schema.subtypings)}
    return schema.but(subtypings=[a for a in schema.subtypings if a in arrows.values()])


def _renamed(value: Value, ids: Mapping[str, str]) -> Value:
    """A stored value that refers to other types, at any depth."""

    def changed(part: Any, field: str) -> Any:
        if isinstance(part, Frozen):
            fields = {name: changed(getattr(part, name), name) for name in type(part).model_fields}
            return (
                part
                if all(getattr(part, n) == v for n, v in fields.items())
                else part.but(**fields)
            )
        if isinstance(part, tuple):
            return tuple(changed(item, field) for item in part)
        return ids.get(part, part) if field in _REFERENCES else part

    result: Value = changed(value, "")
    return result
