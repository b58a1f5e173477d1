"""Sentences about what a reload could not keep."""

from collections.abc import Iterator

from ormcore.document import GridSpec
from ormcore.forest.umbrellas import types_in_tree
from ormcore.formats.document.local_edits import Element, LocalEdit
from ormcore.grid_edits import carried_over
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.readings import fact_phrase
from ormcore.schema.elements import FactType, ObjectType, Subtyping
from ormcore.schema.model import Schema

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
