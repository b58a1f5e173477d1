"""The model in an FBM file while it is being read: its elements by id, and what was noted."""

from collections.abc import Iterable

from ormcore.formats.import_log import ImportLog
from ormcore.formats.xml import Element, child, children, flag, line_number, place_of, tag_of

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


class FbmFile(ImportLog):
    """The elements of an FBM file by id, and the import notes made so far."""

    def __init__(self, root: Element, file: str) -> None:
        super().__init__(file)
        model = child(root, "ORMModel|FBMModel")
        if model is None:
            cause = "<Model> holds no <ORMModel>, so this is no FBM exchange file."
            raise self.error(line_number(root), cause)
        self.root, self.model = root, model
        self.objects = self._indexed(children(model, "ValueTypes|EntityTypes", "*"))
        self.facts = self._indexed(children(model, "FactTypes", "FactType"))
        self.roles: dict[str, Element] = {}
        for key, fact in list(self.facts.items()):
            roles = children(fact, "RoleGroup", "Role")
            own = self._indexed(roles, self.roles, f"{name_of(fact)} is left out")
            if len(own) == len(roles):
                self.roles |= own
            else:
                del self.facts[key]
        self.constraints = self._indexed(children(model, "RoleConstraints", "RoleConstraint"))

    def _indexed(
        self,
        elements: Iterable[Element],
        taken: dict[str, Element] | None = None,
        loss: str = "it is left out",
    ) -> dict[str, Element]:
        """Elements by id. Of several with one id Boston keeps the first, and so does this."""
        found: dict[str, Element] = {}
        for element in elements:
            key = element.get("Id", "")
            first = found.get(key, (taken or {}).get(key))
            if not key:
                self._fault_at(element, f"<{tag_of(element)}> has no Id", loss)
            elif first is not None:
                self._fault_at(element, f"the Id {key} is already used on {place_of(first)}", loss)
            else:
                found[key] = element
        return found

    def line_of(self, key: str) -> int | None:
        known = self.objects | self.roles
        return line_number(known[key]) if key in known else None

    def fact_id(self, key: str) -> str:
        """A fact type's id in the schema. Boston gives its objectifying type the same Id."""
        return f"{key}#fact" if key in self.objects else key

    def constraint_id(self, key: str) -> str:
        """A constraint's id in the schema, where all kinds of element share one set of ids."""
        return f"{key}#constraint" if key in self.objects or key in self.facts else key

    def role_in(self, element: Element, attribute: str = "RoleId") -> str:
        """The role that an attribute refers to; empty if that is not in the file."""
        key = element.get(attribute, "")
        if key in self.roles:
            return key
        self.dangling(element, "role", key, "what needs that role is left out")
        return ""

    def in_sequence(self, elements: Iterable[Element]) -> list[Element]:
        """Some elements in the order of their SequenceNr."""
        return sorted(elements, key=lambda element: self.count(element, "SequenceNr"))

    def count(self, element: Element, attribute: str) -> int:
        """A whole number. Boston writes 0 for one that is not set, and so does this."""
        text = element.get(attribute, "").strip().removeprefix("+") or "0"
        digits = text.removeprefix("-")
        if not (digits.isascii() and digits.isdecimal() and len(digits) <= _MAX_DIGITS):
            cause = f"is “{text[:40]}”, not a whole number of up to {_MAX_DIGITS} digits"
            raise self.error(line_number(element), f"{attribute} {cause}.")
        return max(int(text), 0)

    def dangling(self, element: Element, kind: str, key: str, loss: str) -> None:
        """Logs a reference to something that is not in the file."""
        target = f"the {kind} {key or 'with no Id'}, which is not in the file"
        self._fault_at(element, f"{_owner_name(element)} refers to {target}", loss)

    def _fault_at(self, element: Element, cause: str, loss: str) -> None:
        if not any(map(is_internal, (element, *element.iterancestors()))):
            self.fault(_owner_name(element), line_number(element), cause, loss)


def _owner_name(element: Element) -> str:
    """The name of the nearest type or constraint at or above an element."""
    owners = (owner for owner in (element, *element.iterancestors()) if tag_of(owner) != "Role")
    return next(filter(None, (owner.get("Name") for owner in owners)), "The model")
