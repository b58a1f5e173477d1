"""What the user changed in an imported schema, as steps that can be made again on a newer one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ormcore.frozen import Frozen
from ormcore.schema.comparison import Comparison, Element
from ormcore.schema.elements import FactType
from ormcore.schema.model import Schema

COLLECTIONS = ("object_types", "fact_types", "subtypings", "constraints")


@dataclass(frozen=True, eq=False)
class LocalEdit:
    """One change to an imported schema: an element added or deleted, or a field changed."""

    collection: str
    element: Element  # as the user left it, or as it was before the user deleted it
    deleted: bool = False
    field: str = ""  # the one that changed; none for an element that was added or deleted


def ids_of(element: Element) -> tuple[str, ...]:
    """The ids that an element defines."""
    return (element.id, *(element.role_ids if isinstance(element, FactType) else ()))


def mentions(value: object) -> Iterator[str]:
    """Every text in an element, and so every id that it refers to."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Frozen):
        yield from mentions(tuple(getattr(value, name) for name in type(value).model_fields))
    elif isinstance(value, tuple):
        for item in value:
            yield from mentions(item)


def elements_of(schema: Schema, collection: str) -> dict[str, Element]:
    """One of a schema's `COLLECTIONS`, by id."""
    return {element.id: element for element in getattr(schema, collection)}


def local_edits(comparison: Comparison) -> Iterator[LocalEdit]:
    """The edits that lead from an imported schema to the edited one.

    Implied constraints follow from the rest, so a change to one is no edit of its own.
    """
    for collection in COLLECTIONS:
        for each in getattr(comparison, collection):
            old, new = (None if getattr(e, "implied", False) else e for e in (each.old, each.new))
            if old and new and each.fields:
                yield from (LocalEdit(collection, new, field=field) for field in each.fields)
            elif element := new or old:
                yield LocalEdit(collection, element, deleted=new is None)


def replayed(schema: Schema, edits: Iterable[LocalEdit]) -> Schema:
    """A schema with some edits applied, which may leave it unsound."""
    collections = {name: elements_of(schema, name) for name in COLLECTIONS}
    for edit in edits:
        elements, key = collections[edit.collection], edit.element.id
        if edit.deleted:
            del elements[key]
        elif edit.field:
            elements[key] = elements[key].but(**{edit.field: getattr(edit.element, edit.field)})
        else:
            elements[key] = edit.element
    return schema.but(**{name: tuple(members.values()) for name, members in collections.items()})
