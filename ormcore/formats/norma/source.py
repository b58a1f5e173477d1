"""The model in a NORMA file while it is being read: its elements by id, and what was noted."""

from collections.abc import Container, Iterable
from functools import cached_property

from ormcore.document import ImportNote
from ormcore.errors import InputError
from ormcore.formats.norma.dialects import CONSTRAINTS, FACTS, OBJECTS, ROLES
from ormcore.formats.xml import Element, child, children, place_of, tag_of
from ormcore.schema.integrity import MAX_ELEMENTS, TOO_MANY

MAX_COUNT_DIGITS = 18


def find_model(root: Element) -> Element | None:
    """The ORMModel of a NORMA file, which may be its root. An FBM file has an ORMModel too."""
    model = root if tag_of(root) == "ORMModel" else child(root, "ORMModel")
    if model is None:
        return None
    return model if "ORMCore" in model.tag or child(model, OBJECTS) is not None else None


def constraint_elements(model: Element) -> list[Element]:
    """The constraints on roles. The 2006-01 format keeps internal ones in their fact types."""
    internal = children(model, FACTS, "*", "InternalConstraints", "*")
    inline = [element for element in internal if element.get("ref") is None]
    return [*inline, *children(model, CONSTRAINTS, "*")]


def id_of(element: Element) -> str:
    return element.get("id", "")


def name_of(element: Element) -> str:
    return " ".join((element.get("Name") or element.get("_Name") or "").split())


def is_deontic(element: Element) -> bool:
    return element.get("Modality") == "Deontic"


class ModelFile:
    """The elements of a NORMA model by id, and the import notes made so far."""

    def __init__(self, model: Element, file: str) -> None:
        self.model, self.file = model, file
        self.notes: list[ImportNote] = []
        self._ids: dict[str, Element] = {}
        self.objects = self.indexed(children(model, OBJECTS, "*"))
        self.facts = self.indexed(children(model, FACTS, "*"))
        self.roles = self.indexed(children(model, FACTS, "*", ROLES, "*"))
        self.constraints = self.indexed(constraint_elements(model))

    def indexed(self, elements: Iterable[Element]) -> dict[str, Element]:
        """Elements by id. No two that pass through here may share one."""
        found: dict[str, Element] = {}
        for element in elements:
            key = id_of(element)
            if not key:
                raise self.error(element, f"<{tag_of(element)}> has no id.")
            if (first := self._ids.setdefault(key, element)) is not element:
                raise self.error(element, f"the id {key} is already used on {place_of(first)}.")
            if len(self._ids) > MAX_ELEMENTS:
                raise self.error(element, TOO_MANY)
            found[key] = element
        return found

    def check_lists(self) -> None:
        """NORMA lists each role with its player, and each key with its fact type. An entry that
        leads nowhere means that part of the model has been lost.
        """
        for entry in children(self.model, OBJECTS, "*", "PlayedRoles", "*"):
            if entry.get("ref") not in self.roles and entry.get("ref") not in self.query_roles:
                self.target(entry, self.roles, "role")
        for entry in children(self.model, FACTS, "*", "InternalConstraints", "*"):
            if entry.get("ref") is not None:
                self.target(entry, self.constraints, "constraint")

    @cached_property
    def query_roles(self) -> set[str]:
        """The roles of the subqueries within join paths and derivation rules."""
        queries = self.model.iter("{*}Subquery")
        return {
            id_of(role) for query in queries for role in children(query, "QueryRoles|Roles", "*")
        }

    def target(self, reference: Element, known: Container[str], kind: str) -> str:
        """The id that an element refers to, which must be among the known ones."""
        key = reference.get("ref", "")
        if key not in known:
            owner = next((name for a in reference.iterancestors() if (name := name_of(a))), "")
            cause = f"refers to the {kind} {key or 'with no id'}, which is not in the file."
            raise self.error(reference, f"{owner or 'the model'} {cause}")
        return key

    def target_at(self, element: Element, name: str, known: Container[str], kind: str) -> str:
        """The id that a child refers to; empty if there is no such child."""
        reference = child(element, name)
        return "" if reference is None else self.target(reference, known, kind)

    def listed(self, sequence: Element) -> list[str]:
        """The roles of a role sequence."""
        return [
            self.target(entry, self.roles, "role")
            for entry in children(sequence, "*")
            if entry.get("ref") is not None
        ]

    def count(self, element: Element, attribute: str) -> int | None:
        """A whole number; None where it is left out, or negative as NORMA writes "no bound"."""
        text = element.get(attribute, "").strip()
        digits = text.removeprefix("+").removeprefix("-")
        if text and not (digits.isascii() and digits.isdecimal()):
            raise self.error(element, f"{attribute} is “{text[:40]}”, not a whole number.")
        if len(digits) > MAX_COUNT_DIGITS:
            raise self.error(element, f"{attribute} has more than {MAX_COUNT_DIGITS} digits.")
        return None if not text or text.startswith("-") else int(digits)

    def error(self, element: Element, cause: str) -> InputError:
        return InputError(self.file, cause, place_of(element))

    def note(self, subject: str, message: str) -> None:
        self.notes.append(ImportNote(subject=subject, message=message))
