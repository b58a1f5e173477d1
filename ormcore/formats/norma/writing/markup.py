"""Changing XML so that a diff against its source shows the change and nothing else."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import count
from uuid import NAMESPACE_OID, uuid5

from lxml import etree

from ormcore.formats.xml import Element, child, children, tag_of

IdSource = Callable[[], str]
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def id_source(taken: set[str]) -> IdSource:
    """A maker of ids in NORMA's form, which are not taken and which are the same in every run."""
    seed = uuid5(NAMESPACE_OID, min(taken, default=""))
    candidates = (f"_{uuid5(seed, str(number))}".upper() for number in count())
    return (key for key in candidates if key not in taken).__next__


def add(parent: Element, name: str, before: Collection[str] = (), **attributes: str) -> Element:
    """A new child, last or else ahead of the first that has one of the names in `before`."""
    element = etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name))
    for attribute, value in attributes.items():
        set_flag(element, attribute, value)
    siblings = children(parent, "*")[:-1] if before else []
    following = next((sibling for sibling in siblings if tag_of(sibling) in before), None)
    if following is not None:
        following.addprevious(element)
    outer = _indent_of(parent)
    if parent.getparent() is None and "\n" in (parent.text or ""):
        outer, step = "\n", (parent.text or "").rpartition("\n")[2]
    else:
        step = _indent_step(parent)
    if outer:
        inner = outer + step
        previous = element.getprevious()
        if previous is None:
            parent.text = inner
        else:
            previous.tail = inner
        element.tail = outer if following is None else inner
    elif len(parent) > 1:
        element.tail = parent.text
    return element


def place(parent: Element, name: str, order: Sequence[str], **attributes: str) -> Element:
    """A new child, where the order of the children in NORMA's XML schema has it."""
    return add(parent, name, order[order.index(name) + 1 :], **attributes)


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
        element.set(attribute, _NOT_XML.sub(" ", value))
    elif attribute in element.attrib:
        del element.attrib[attribute]


def set_text(element: Element, text: str) -> None:
    """Sets the content of an element, with a space for each character that XML cannot hold."""
    del element[:]
    element.text = _NOT_XML.sub(" ", text.replace("\r\n", "\n"))


def _indent_of(element: Element) -> str:
    """The line break and the indentation in front of an element; empty in a one-line file."""
    parent, previous = element.getparent(), element.getprevious()
    space = previous.tail if previous is not None else "" if parent is None else parent.text
    return "\n" + space.rpartition("\n")[2] if space and "\n" in space else ""


def _indent_step(element: Element) -> str:
    parent = element.getparent()
    outer = "" if parent is None else _indent_of(parent)
    return _indent_of(element)[max(len(outer), 1) :]
