"""Reads a document's source again, keeping what still applies and saying what does not."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ormcore.document import DataLink, Document, GridSpec
from ormcore.errors import InputError
from ormcore.forest.umbrellas import types_in_tree
from ormcore.formats.document.local_edits import LocalEdit
from ormcore.formats.document.merge import Merge
from ormcore.formats.document.sources import is_source_of
from ormcore.formats.load import is_spreadsheet, load
from ormcore.formats.locations import ModelLocation
from ormcore.grid_edits import carried_over, with_schema
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.readings import fact_phrase
from ormcore.progress import Progress, silent
from ormcore.relational.stored import mapping_of
from ormcore.review.situations import applies
from ormcore.schema.comparison import Element
from ormcore.schema.edits.consequences import restructured, with_type
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.elements import FactType, ObjectType, Subtyping
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import allows, in_domain, restrictions


def reload_source(
    document: Document, path: ModelLocation, progress: Progress = silent
) -> tuple[Document, list[str]]:
    """The document on the model now at its source, and a sentence for each thing not kept."""
    if isinstance(path, Path) and is_spreadsheet(path):
        from ormcore.formats.spreadsheet.reloading import read_again

        return rebased(*read_again(document, path, progress))
    source = document.source
    fresh = load(path, source.dialect if source and source.dialect_named else None, progress)
    if not is_source_of(fresh, path):
        raise InputError(str(path), "this is now an ormgrid document, not a model to import.")
    return rebased(document, fresh)


def rebased(document: Document, fresh: Document) -> tuple[Document, list[str]]:
    """The user's work in one document, on the schema of a newly imported one."""
    old, imported = document.schema, document.imported or document.schema
    if mapping := mapping_of(replace(fresh, imported=imported)):
        fresh = replace(fresh, schema=mapping.schema)  # in which each flag has kept its form
    is_norma = fresh.source is not None and fresh.source.format == "norma"
    if is_norma:
        from ormcore.formats.norma.returning import with_own_ids

        fresh = with_own_ids(fresh, imported, old)
    elif fresh.source and fresh.source.format == "text":
        from ormcore.formats.sentences.renaming import with_former_ids

        fresh = replace(fresh, schema=with_former_ids(fresh.schema, imported))
    document = replace(document, data=_data_link(document, fresh), pages=fresh.pages)
    document = replace(document, source=fresh.source, imported=fresh.schema, notes=fresh.notes)
    if fresh.schema == imported:  # only its diagrams changed, say
        return document, []
    schema, losses = _merged(imported, old, fresh.schema, is_norma)
    for subject in schema.object_types:
        if refused := _refused_values(old, schema, subject):
            schema = with_type(schema, _without_values(subject, refused))
            losses.append(f"{subject.name} no longer allows the example {', '.join(refused)}.")
    losses += [loss for spec in document.grids for loss in grid_losses(old, schema, spec)]
    live = {answer: applies(schema, answer.situation) for answer in document.answers}
    losses += [f"Your answer on “{a.sentence}”: its subject has gone." for a in live if not live[a]]
    return replace(with_schema(document, schema), answers=tuple(filter(live.get, live))), losses


def _data_link(document: Document, fresh: Document) -> DataLink | None:
    """A spreadsheet's new columns get their matches. The user's own matches stay."""
    old, new = document.data, fresh.data
    if old is None or new is None or old.path != new.path:
        return old
    known = {each.element for each in old.matches}
    added = (each for each in new.matches if each.element not in known)
    return old.but(matches=(*old.matches, *added))


def _merged(
    imported: Schema, edited: Schema, newer: Schema, is_norma: bool
) -> tuple[Schema, list[str]]:
    merge = Merge(imported, edited, newer)
    merged, lost = merge.schema, merge.lost
    if is_norma and lost:
        from ormcore.formats.norma.returning import carried, with_examples

        there = carried(imported, edited, newer, {edit.element.id for edit in lost})
        lost = {edit: why for edit, why in lost.items() if edit.element.id not in there}
        merged = with_examples(merged, imported, edited)
    losses = [f"{edit_phrase(imported, edited, edit)}: {why}." for edit, why in lost.items()]
    if merged == newer:
        return newer, losses
    schema = restructured(newer, merged)
    for constraint in merged.constraints:
        if constraint.id not in schema.constraint and not is_implied(constraint):
            losses.append(
                f"{phrase(merged, constraint)}: it makes no sense after both sets of changes."
            )
    return schema, losses


def _refused_values(old: Schema, new: Schema, subject: ObjectType) -> list[str]:
    """The example values that a type took before, and that it now refuses."""
    before = _values(old.types[subject.id]) if subject.id in old.types else {}
    kept = (value for value in _values(subject) if value in before)
    return [v for v in kept if _fits(old, subject.id, v) and not _fits(new, subject.id, v)]


def _values(subject: ObjectType) -> dict[str, None]:
    return dict.fromkeys([*subject.examples, *(typed for _, typed in subject.replacements)])


def _without_values(subject: ObjectType, values: list[str]) -> ObjectType:
    return subject.but(
        examples=tuple(value for value in subject.examples if value not in values),
        replacements=tuple(pair for pair in subject.replacements if pair[1] not in values),
    )


def _fits(schema: Schema, type_id: str, value: str) -> bool:
    value_type = value_type_of(schema, type_id)
    if value_type is None or not in_domain(schema, value_type, value):
        return False
    data_type = data_type_of(schema, value_type)
    return all(
        allows(data_type, restriction.ranges, value)
        for restriction in restrictions(schema, type_id)
    )


_FIELDS = {
    "examples": "example values",
    "replacements": "typed values",
    "objectifies": "objectification",
    "independent": "independence",
}


def edit_phrase(imported: Schema, edited: Schema, edit: LocalEdit) -> str:
    """An edit in words, such as "Your deletion of Order"."""
    subject = phrase(imported if edit.deleted else edited, edit.element)
    if edit.field:
        field = _FIELDS.get(edit.field, edit.field.replace("_", " "))
        return f"Your change to {subject} ({field})"
    return f"Your {'deletion' if edit.deleted else 'addition'} of {subject}"


def grid_losses(old: Schema, new: Schema, spec: GridSpec) -> Iterator[str]:
    """A sentence for each part of a grid that a new schema cannot keep."""
    kept, grid = carried_over(new, spec), f"grid “{spec.name}”"
    if kept is None:
        yield f"The {grid}: {old.name_of(spec.tree.root.type)} has gone."
        return
    shown = types_in_tree(new, kept.tree)
    for subject in types_in_tree(old, spec.tree):
        if subject in old.facts and subject not in shown:
            why = "it no longer fits there" if subject in new.facts else "that fact type has gone"
            yield f"{phrase(old, old.facts[subject])} in the {grid}: {why}."
    for key in spec.derived:
        if key not in kept.derived and key in old.constraint:
            table = f"The table for {phrase(old, old.constraint[key])}"
            yield f"{table} in the {grid}: that constraint has gone."


def phrase(schema: Schema, element: Element) -> str:
    """The words that name an element in a sentence."""
    match element:
        case ObjectType():
            return element.name
        case FactType():
            return f"“{fact_phrase(schema, element.id)}”"
        case Subtyping():
            subtype, supertype = map(schema.name_of, (element.subtype, element.supertype))
            return f"“{subtype} is a subtype of {supertype}”"
        case _:
            return f"“{verbalize_constraint(schema, element).removesuffix('.')}”"
