"""Removing constraints, together with all that would otherwise point at nothing."""

from collections.abc import Iterable
from itertools import pairwise

from ormcore.formats.norma.writing.markup import remove
from ormcore.formats.xml import Element, tag_of

_NEED_CONTENT = ("InternalConstraints", "ModelErrors", "Constraints", "ExternalConstraints")


def remove_with_references(root: Element, elements: Iterable[Element]) -> None:
    """References lie in fact types, notes, groups, diagrams and the bridges of extensions."""
    pending = list(elements)
    while pending:
        gone = {
            key for element in pending for part in element.iter("{*}*") if (key := part.get("id"))
        }
        for element in pending:
            _remove(element)
        pointing = (
            element for element in root.iter("{*}*") if not gone.isdisjoint(_targets(element))
        )
        pending = list(dict.fromkeys(_depending_on(element) for element in pointing))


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
