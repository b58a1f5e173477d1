"""The elements of a NORMA model by id, under the names that each of its formats has for them."""

from collections.abc import Container, Iterable

from ormcore.caching import cached_property
from ormcore.formats.import_log import ImportLog
from ormcore.formats.xml import Element, child, children, line_number, place_of, tag_of
from ormcore.schema.constraints import Operator
from ormcore.schema.integrity import MAX_ELEMENTS, TOO_MANY

# NORMA has renamed these from one format to the next. "|" separates the names.
# The first name is that of 2006-04, the long-lived format; the second is that of 2026-07.
OBJECTS = "Objects|DomainObjectTypes"
FACTS = "Facts|DomainFactTypes"
ROLES = "FactRoles|Roles"
NESTING = "NestedPredicate|Objectification"
VALUE = "Value|LexicalValue"
INVARIANT_VALUE = "InvariantValue|InvariantLexicalValue"
NESTED_INSTANCE = "ObjectifiedInstance|ObjectifiedFact"
SUPERTYPE_INSTANCE = "SupertypeInstance|SupertypeEntity"

ORDINARY_FACTS = ("Fact", "FactType")
LINK_FACTS = ("ImpliedFact", "ImpliedFactType")
SUBTYPE_FACTS = ("SubtypeFact", "SubtypingFactType")

CONSTRAINTS = "Constraints|ExternalConstraints"  # the second name is that of 2006-01

OPERATORS: dict[str, Operator] = {
    "Equal": "=",
    "NotEqual": "<>",
    "LessThan": "<",
    "LessThanOrEqual": "<=",
    "GreaterThan": ">",
    "GreaterThanOrEqual": ">=",
}
MAX_COUNT_DIGITS = 18
_LOSSES = {
    "RolePlayer": "the role has no player",
    "PreferredIdentifier": "it has no preferred identifier",
    "ConceptualDataType": "it has no data type",
    "NestedPredicate": "it objectifies nothing",
    "RoleSequence": "the constraint or reading with that role is left out",
    "RoleInstances": "the sample population lacks that value",
    "PathedRoles": "the path is not enforced",
    "ProjectedFrom": "the path is not enforced",
}
"""What a dangling reference costs, by the name of its element or of that one's parent."""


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


class ModelFile(ImportLog):
    """The elements of a NORMA model by id, and the import notes made so far."""

    def __init__(self, model: Element, file: str) -> None:
        super().__init__(file)
        self.model = model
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
                raise self.error(line_number(element), f"<{tag_of(element)}> has no id.")
            if (first := self._ids.setdefault(key, element)) is not element:
                raise self.error(
                    line_number(element), f"the id {key} is already used on {place_of(first)}."
                )
            if len(self._ids) > MAX_ELEMENTS:
                raise self.error(line_number(element), TOO_MANY)
            found[key] = element
        return found

    def check_lists(self) -> None:
        """Logs each listed role or key that is not in the file: part of the model is then lost."""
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
        """The id that an element refers to. If that is not among the known ones, it is a fault,
        and the result is empty.
        """
        key = reference.get("ref", "")
        if key in known:
            return key
        above = list(reference.iterancestors())
        owner = next(filter(None, map(name_of, above)), "The model")
        cause = f"{owner} refers to the {kind} {key or 'with no id'}, which is not in the file"
        losses = (_LOSSES.get(tag_of(element)) for element in (reference, above[0]))
        self.fault(
            owner, line_number(reference), cause, next(filter(None, losses), "that is ignored")
        )
        return ""

    def target_at(self, element: Element, name: str, known: Container[str], kind: str) -> str:
        """The id that a child refers to; empty if there is no such child."""
        reference = child(element, name)
        return "" if reference is None else self.target(reference, known, kind)

    def listed(self, sequence: Element) -> list[str]:
        """The roles of a role sequence, with an empty id for one that is not in the file."""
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
            raise self.error(
                line_number(element), f"{attribute} is “{text[:40]}”, not a whole number."
            )
        if len(digits) > MAX_COUNT_DIGITS:
            raise self.error(
                line_number(element), f"{attribute} has more than {MAX_COUNT_DIGITS} digits."
            )
        return None if not text or text.startswith("-") else int(digits)

    def line_of(self, key: str) -> int | None:
        return line_number(self._ids[key]) if key in self._ids else None
