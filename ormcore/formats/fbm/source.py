"""The model in an FBM file while it is being read: its elements by id, and what was noted."""

from collections.abc import Iterable

from ormcore.document import ImportNote
from ormcore.errors import InputError
from ormcore.formats.xml import Element, child, children, flag, place_of, tag_of

_MAX_DIGITS = 18


def name_of(element: Element) -> str:
    return " ".join((element.get("Name") or element.get("Id") or "").split())


def is_internal(element: Element) -> bool:
    """Whether an element belongs to the metamodel that Boston keeps inside every model."""
    return flag(element, "IsMDAModelElement")


def description_of(element: Element) -> str:
    """The short and the long description of an element, as one note."""
    texts = (
        element.get(attribute, "").strip() for attribute in ("ShortDescription", "LongDescription")
    )
    return "\n".join(dict.fromkeys(filter(None, texts)))


def strings(element: Element, name: str) -> list[str]:
    """The distinct entries of a list of strings."""
    texts = ((entry.text or "").strip() for entry in children(element, name, "string"))
    return list(dict.fromkeys(filter(None, texts)))


class FbmFile:
    """The elements of an FBM file by id, and the import notes made so far."""

    def __init__(self, root: Element, file: str) -> None:
        self.root, self.file = root, file
        model = child(root, "ORMModel|FBMModel")
        if model is None:
            raise self.error(root, "<Model> holds no <ORMModel>, so this is no FBM exchange file.")
        self.model = model
        self.notes: list[ImportNote] = []
        self.objects = self._indexed(children(model, "ValueTypes|EntityTypes", "*"))
        self.facts = self._indexed(children(model, "FactTypes", "FactType"))
        self.roles = self._indexed(children(model, "FactTypes", "FactType", "RoleGroup", "Role"))
        self.constraints = self._indexed(children(model, "RoleConstraints", "RoleConstraint"))

    def _indexed(self, elements: Iterable[Element]) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in elements:
            if not (key := element.get("Id", "")):
                raise self.error(element, f"<{tag_of(element)}> has no Id.")
            if (first := found.setdefault(key, element)) is not element:
                raise self.error(element, f"the Id {key} is already used on {place_of(first)}.")
        return found

    def fact_id(self, key: str) -> str:
        """Boston gives an objectified fact type and its entity type one Id; a schema needs two."""
        return f"{key}#fact" if key in self.objects else key

    def constraint_id(self, key: str) -> str:
        return f"{key}#constraint" if key in self.objects or key in self.facts else key

    def role_in(self, element: Element, attribute: str = "RoleId") -> str:
        """The role that an attribute refers to."""
        key = element.get(attribute, "")
        if key not in self.roles:
            raise self.dangling(element, "role", key)
        return key

    def in_sequence(self, elements: Iterable[Element]) -> list[Element]:
        return sorted(elements, key=lambda element: self.count(element, "SequenceNr"))

    def count(self, element: Element, attribute: str) -> int:
        """A whole number. Boston writes 0 for one that is not set, and so does this."""
        text = element.get(attribute, "").strip().removeprefix("+") or "0"
        digits = text.removeprefix("-")
        if not (digits.isascii() and digits.isdecimal() and len(digits) <= _MAX_DIGITS):
            cause = f"is “{text[:40]}”, not a whole number of up to {_MAX_DIGITS} digits"
            raise self.error(element, f"{attribute} {cause}.")
        return max(int(text), 0)

    def dangling(self, element: Element, kind: str, key: str) -> InputError:
        owners = (
            ancestor
            for ancestor in (element, *element.iterancestors())
            if tag_of(ancestor) != "Role"
        )
        owner = next(
            (ancestor.get("Name") for ancestor in owners if ancestor.get("Name")), "the model"
        )
        cause = f"refers to the {kind} {key or 'with no Id'}, which is not in the file."
        return self.error(element, f"{owner} {cause}")

    def error(self, element: Element, cause: str) -> InputError:
        return InputError(self.file, cause, place_of(element))

    def note(self, subject: str, message: str) -> None:
        self.notes.append(ImportNote(subject=subject, message=message))
