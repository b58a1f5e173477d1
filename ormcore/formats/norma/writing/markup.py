"""Changing XML so that a diff against its source shows the change and nothing else."""

from collections.abc import Callable, Collection
from itertools import count
from uuid import NAMESPACE_OID, uuid5

from lxml import etree

from ormcore.formats.xml import Element, child, children, tag_of

IdSource = Callable[[], str]


def id_source(root: Element) -> IdSource:
    """A maker of ids in NORMA's form, which the file lacks and which are the same in every run."""
    taken = {element.get("id", "") for element in root.iter("{*}*")}
    seed = uuid5(NAMESPACE_OID, min(taken - {""}, default=""))
    candidates = (f"_{uuid5(seed, str(number))}".upper() for number in count())
    return (key for key in candidates if key not in taken).__next__


def add(parent: Element, name: str, before: Collection[str] = (), **attributes: str) -> Element:
    """A new child, last or else ahead of the first that has one of the names in `before`."""
    element = etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)
    following = next(
        (sibling for sibling in children(parent, "*") if tag_of(sibling) in before), None
    )
    if following is not None:
        following.addprevious(element)
    outer = _indent_of(parent)
    if outer and parent.getparent() is not None:
        inner = outer + _indent_step(parent)
        previous = element.getprevious()
        if previous is None:
            parent.text = inner
        else:
            previous.tail = inner
        element.tail = outer if following is None else inner
    elif len(parent) > 1:
        element.tail = parent.text
    return element


def ensure(parent: Element, name: str, before: Collection[str] = ()) -> Element:
    """The child of that name, which is added as by `add` if there is none."""
    found = child(parent, name)
    return add(parent, name, before) if found is None else found


def remove(element: Element) -> None:
    """Removes an element, with the white space in front of it."""
    parent, previous = element.getparent(), element.getprevious()
    if parent is None:
        return
    if previous is not None:
        previous.tail = element.tail
    elif len(parent) == 1:
        parent.text = None
    parent.remove(element)


def set_flag(element: Element, attribute: str, value: str | None) -> None:
    """Sets an attribute, or leaves it out as NORMA does with a default."""
    if value is not None:
        element.set(attribute, value)
    elif attribute in element.attrib:
        del element.attrib[attribute]


def _indent_of(element: Element) -> str:
    """The line break and the indentation in front of an element; empty in a one-line file."""
    parent, previous = element.getparent(), element.getprevious()
    space = previous.tail if previous is not None else "" if parent is None else parent.text
    return "\n" + space.rpartition("\n")[2] if space and "\n" in space else ""


def _indent_step(element: Element) -> str:
    parent = element.getparent()
    outer = "" if parent is None else _indent_of(parent)
    return _indent_of(element)[max(len(outer), 1) :]
