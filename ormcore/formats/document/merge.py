"""A three-way merge of schemas: the user's edits to an import, carried over to a newer import.

Where the two clash, the source file wins.
"""

from collections.abc import Iterator

from ormcore.formats.document.local_edits import (
    COLLECTIONS,
    LocalEdit,
    elements_of,
    ids_of,
    local_edits,
    mentions,
    replayed,
)
from ormcore.schema.comparison import Comparison, Element, meaning_of, only_in
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.elements import ObjectType, Sample
from ormcore.schema.integrity import Fault, first_fault
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import canonical_ranges


class Merge:
    """A three-way merge of elements, field by field.

    Its `schema` is sound but for the sample and the implied constraints, which have yet to follow.
    """

    def __init__(self, imported: Schema, edited: Schema, newer: Schema) -> None:
        self.lost: dict[LocalEdit, str] = {}  # with the reason
        self._old = {name: elements_of(imported, name) for name in COLLECTIONS}
        self._new = {name: elements_of(newer, name) for name in COLLECTIONS}
        stated = tuple(constraint for constraint in newer.constraints if not is_implied(constraint))
        self._newer = newer.but(constraints=stated, sample=Sample())
        self._edited, self._theirs = edited, Comparison(imported, newer, canonical_ranges)
        ours = Comparison(imported, edited, canonical_ranges)
        self._edits = [change for change in local_edits(ours) if not self._made(change)]
        for edit in list(self._edits):
            if clash := self._clash(edit):
                self._drop(edit, clash)
        while fault := first_fault(replayed(self._newer, self._edits)):
            self._drop(self._edit_at_fault(fault), "it does not fit the source's changes")
        self.schema = replayed(newer, self._edits)

    def _made(self, edit: LocalEdit) -> bool:
        """Whether the source has made the same change."""
        elements, field = self._new[edit.collection], edit.field
        theirs = elements.get(edit.element.id)
        if edit.deleted:
            return theirs is None
        if field:
            return bool(getattr(theirs, field, ...) == getattr(edit.element, field))
        if theirs == edit.element or edit.collection != "constraints":
            return theirs == edit.element
        if any(subject.identifier == edit.element.id for subject in self._edited.object_types):
            return False  # the type refers to it by its id
        ours = meaning_of(self._edited, self._edited.constraint[edit.element.id], canonical_ranges)
        added = (c for c in only_in(self._theirs.constraints, new=True) if not is_implied(c))
        return any(meaning_of(self._theirs.new, rule, canonical_ranges) == ours for rule in added)

    def _clash(self, edit: LocalEdit) -> str:
        key, field = edit.element.id, edit.field
        old, new = self._old[edit.collection].get(key), self._new[edit.collection].get(key)
        if edit.deleted and any(
            each.element.id == key and self._theirs.is_reworded(each)
            for each in self._theirs.constraints
        ):
            return ""
        if field and type(new) is not type(old):
            return "the source no longer has it"
        if (getattr(old, field) != getattr(new, field)) if field else (old != new):
            return "the source has changed it too"
        if not edit.deleted and field in ("", "name") and self._name_taken(edit.element):
            return "the source now has a type of that name"
        return ""

    def _name_taken(self, element: Element) -> bool:
        old = self._old["object_types"]
        return isinstance(element, ObjectType) and any(
            other.name == element.name != getattr(old.get(other.id), "name", None)
            for other in self._newer.object_types
        )

    def _drop(self, edit: LocalEdit, reason: str) -> None:
        """An element that comes back brings back what was deleted along with it."""
        if edit not in self._edits:
            return
        self._edits.remove(edit)
        self.lost[edit] = reason
        restored = set(ids_of(edit.element)) if edit.deleted else set()
        for other in list(self._edits):
            if other.deleted and restored.intersection(mentions(other.element)):
                self._drop(other, "it belongs to something that the source still needs")

    def _edit_at_fault(self, fault: Fault) -> LocalEdit:
        """The likeliest edit without which the fault is gone."""
        candidates = [*self._candidates(fault), *self._edits]
        for edit in candidates:
            others = (other for other in self._edits if other is not edit)
            if first_fault(replayed(self._newer, others)) != fault:
                return edit
        return candidates[0]

    def _candidates(self, fault: Fault) -> Iterator[LocalEdit]:
        deletions = (change for change in self._edits if change.deleted)
        yield from (e for e in deletions if any(key in fault.message for key in ids_of(e.element)))
        yield from (change for change in self._edits if fault.element in ids_of(change.element))
        yield from (change for change in self._edits if fault.element in mentions(change.element))
