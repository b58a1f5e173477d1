"""The NORMA file that edits are written into, and removing from it without loose ends."""

from collections.abc import Iterable, Iterator
from itertools import count, pairwise

from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import NESTING, ModelFile, name_of
from ormcore.formats.norma.writing.markup import id_source, place, remove
from ormcore.formats.xml import Element, child, children, tag_of

_NEED_CONTENT = (
    "InternalConstraints", "ModelErrors", "Constraints", "ExternalConstraints", "RoleInstances",
    "ValueRestriction", "CardinalityRestriction", "ModelNotes", "PlayedRoles", "ReadingOrders",
    "ReferencedBy", "RelativeShapes", "Definitions", "Notes",
)  # fmt: skip
# The order of the children in ORM2Core.xsd.
IN_MODEL = (
    "Objects", "Facts", "Constraints", "GeneralRules", "DataTypes", "Functions",
    "CustomReferenceModes", "ModelNotes", "ModelErrors", "ReferenceModeKinds", "RecognizedPhrases",
    "Extensions",
)  # fmt: skip
IN_TYPE = (
    "Notes", "Abbreviations", "CardinalityRestriction", "PlayedRoles", "SubtypeDerivationRule",
    "PreferredIdentifier", "NestedPredicate", "Objectification", "ConceptualDataType",
    "ValueRestriction", "DefaultValue", "InvariantDefaultValue", "Instances", "Extensions",
)  # fmt: skip
IN_FACT = (
    "Notes", "FactRoles", "ReadingOrders", "InternalConstraints", "NegatedByUnaryFactType",
    "UnaryNegationExclusionConstraint", "UnaryNegationMandatoryConstraint", "DerivationRule",
    "ImpliedByObjectification", "Instances", "Extensions",
)  # fmt: skip


class TargetFile(ModelFile):
    """A model's XML while it is being changed, with new ids and names for what is added."""

    def __init__(self, root: Element, model: Element, file: str) -> None:
        super().__init__(model, file)
        self.ids = ids_within([root])
        self.root, self.new_id = root, id_source(self.ids)
        self.refresh()
        self.takes_structure = "2006-04" in model.tag  # the version that NORMA writes
        # Before 2006-04, an internal constraint lies in its fact type and has a tag of its own.
        self.is_early = "2006-01" in model.tag or "/ORM/ORMCore" in model.tag
        self.names = {name_of(element) for element in model.iter("{*}*") if element.get("Name")}
        self._numbers: dict[str, Iterator[int]] = {}

    def refresh(self) -> None:
        """Reads again what each role stands for, and which type objectifies which fact type."""
        self.table = RoleTable(self)
        self.nested = {
            key: nesting.get("ref", "")
            for key, element in self.objects.items()
            for nesting in children(element, NESTING)
        }
        self.objectifiers = {fact: key for key, fact in self.nested.items()}

    def section(self, name: str) -> Element:
        """A child of the model, which is added if it is not there."""
        found = child(self.model, name)
        return place(self.model, name, IN_MODEL) if found is None else found

    def fact_with(self, role: str) -> Element:
        """The element of the fact type that has a role."""
        return list(self.roles[role].iterancestors())[1]

    def new_name(self, stem: str, numbered: bool = True) -> str:
        """The stem with the lowest number that makes it a name which the model does not have."""
        numbers = self._numbers.setdefault(stem, count(int(numbered)))
        names = (f"{stem}{number or ''}" for number in numbers)
        self.names.add(name := next(name for name in names if name not in self.names))
        return name

    def remove(self, elements: list[Element]) -> None:
        """Removes some elements, with all that would then point at nothing."""
        gone = remove_with_references(self.root, elements)
        for index in (self.objects, self.facts, self.roles, self.constraints):
            for key in gone:
                index.pop(key, None)
        for key in gone:
            self.objectifiers.pop(self.nested.pop(key, ""), None)


def remove_with_references(root: Element, elements: Iterable[Element]) -> set[str]:
    """Removes elements and what refers to them, and returns the ids that are gone.

    References lie in fact types, notes, groups, diagrams and the bridges of extensions.
    """
    pending, gone = list(elements), set[str]()
    while pending:
        ids = ids_within(pending)
        for element in pending:
            _remove(element)
        gone |= ids
        pointing = (found for found in root.iter("{*}*") if not ids.isdisjoint(_targets(found)))
        pending = list(dict.fromkeys(map(_depending_on, pointing))) if ids else []
    return gone


def ids_within(elements: Iterable[Element]) -> set[str]:
    """The ids of some elements and of all that they hold."""
    return {key for element in elements for part in element.iter("{*}*") if (key := part.get("id"))}


def _targets(element: Element) -> list[str]:
    """The ids that an element may point at. The links of a bridge name theirs in any attribute."""
    if "Bridge" in element.tag:
        return [str(value) for name, value in element.items() if name != "id"]
    return [element.get("ref", "")]


def _remove(element: Element) -> None:
    parent = element.getparent()
    if parent is not None and tag_of(element) == "UnaryNegationMandatoryConstraint":
        pattern = parent.get("UnaryPattern", "").removeprefix("Deontic")
        parent.set("UnaryPattern", pattern.replace("Required", "Optional"))
    remove(element)
    if parent is not None and tag_of(parent) in _NEED_CONTENT and len(parent) == 0:
        remove(parent)


def _depending_on(reference: Element) -> Element:
    """What has no meaning without its reference: a shape, one of NORMA's errors, or just itself."""
    owners = [reference, *reference.iterancestors()]
    if tag_of(reference) == "Subject":
        return owners[1]
    pairs = pairwise(owners)
    return next((owner for owner, parent in pairs if tag_of(parent) == "ModelErrors"), reference)
