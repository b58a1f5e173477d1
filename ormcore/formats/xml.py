"""XML from bytes and back, and walking it by local names. lxml deals with the encoding."""

import re
import unicodedata
from functools import cache, partial
from typing import Any, TypeAlias, cast

from lxml import etree

from ormcore.decoding import line_at, skim
from ormcore.errors import InputError
from ormcore.limits import MAX_FILE_BYTES, MAX_NESTING

Element: TypeAlias = etree._Element

# A parsed node takes some hundred bytes, so the size of the file alone does not bound memory.
MAX_NODES = MAX_FILE_BYTES // 16
_TOO_DEEP = f"elements are nested more than {MAX_NESTING} deep, which is the limit."
_NAMED_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[\w.-]+;")
_SAYS_UTF_16 = re.compile(r"<\?xml[^>]*utf-16", re.IGNORECASE)
_DECLARATION = re.compile(r"\ufeff?\s*(?:<\?xml[^>]*>\s*)?")
_PROLOG = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE)", re.DOTALL)


def parse_xml(data: bytes, file: str, keep_layout: bool = True) -> Element:
    """The root of a document. Entities, document types and the network are all off.

    Without its layout, the white space between tags, a document has half as many nodes.
    """
    text = skim(data)
    if (doctype := _PROLOG.match(text)) and (entity := text.find("<!ENTITY", doctype.end())) >= 0:
        cause = "it declares XML entities, which no model needs and ormgrid does not expand."
        raise InputError(file, cause, line_at(text, entity))
    if len(text) > MAX_NODES and sum(map(text.count, "<=&")) > MAX_NODES:
        cause = f"it has more than {MAX_NODES:,} tags and attributes, which is the limit."
        raise InputError(file, cause)
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        collect_ids=False,
        remove_blank_text=not keep_layout,
    )
    try:
        root = etree.fromstring(_declaration_first(data), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(file, _syntax_cause(error, text), f"line {error.lineno}") from None
    for deep in cast(list[Element], root.xpath("/*" * (MAX_NESTING + 1))):
        raise InputError(file, _TOO_DEEP, place_of(deep))
    if doctype and (reference := _NAMED_ENTITY.search(text)):
        cause = f"the entity {reference[0]} is defined in another file, which is not read."
        raise InputError(file, cause, line_at(text, reference.start()))
    return root


def _declaration_first(data: bytes) -> bytes:
    """Moves blank lines from before the XML declaration to after it, keeping line numbers."""
    found = re.match(rb"(\xef\xbb\xbf|)(\s+)(<\?xml[^>]*>)", data)
    return found[1] + found[3] + found[2] + data[found.end() :] if found else data


def _syntax_cause(error: etree.XMLSyntaxError, text: str) -> str:
    detail = re.sub(r",? line \d+, column \d+$", "", error.msg.strip()).strip()
    if "encoding" in detail.lower() or (error.lineno == 1 and _SAYS_UTF_16.match(text)):
        return (
            "the file is not in the encoding that its first line names, or that one is unknown. "
            'Save it as UTF-8, with encoding="utf-8".'
        )
    if "Excessive depth" in detail:
        return _TOO_DEEP
    root = re.search(r"<([\w:.-]+)[\s>]", text)
    if root and f"</{root[1]}" not in text:
        return f"the file ends before <{root[1]}> is closed, so it has been cut short."
    return f"the XML is not well formed: {detail}."


def compose_accents(root: Element) -> None:
    """Makes one character of a letter and its separate accent, in every text and attribute."""
    if unicodedata.is_normalized("NFC", etree.tostring(root, encoding="unicode")):
        return
    composed = partial(unicodedata.normalize, "NFC")
    for node in root.iter():
        node.text, node.tail = node.text and composed(node.text), node.tail and composed(node.tail)
        for name, value in node.items():
            node.set(name, composed(str(value)))


def serialise_like(root: Element, source: bytes) -> bytes:
    """A document with the declaration, encoding, line ends and empty tags of its source."""
    tree = root.getroottree()
    encoding = tree.docinfo.encoding or "utf-8"
    original, body = source.decode(encoding), etree.tostring(tree, encoding="unicode")
    if " />" in original:
        body = re.sub(r"(?<! )/>", " />", body)
    if "\r\n" in original:
        body = body.replace("\n", "\r\n")
    start = _DECLARATION.match(original)
    text = (start[0] if start else "") + body + original[len(original.rstrip()) :]
    return text.encode(encoding, "xmlcharrefreplace")


def line_number(element: Element) -> int | None:
    """The line on which an element starts; None for one that was not parsed."""
    return cast(int | None, element.sourceline)  # lxml's stubs leave its type out


def place_of(element: Element) -> str:
    """The place of an element, for a message."""
    return f"line {element.sourceline}"


def tag_of(element: Element) -> str:
    """The name of an element without its namespace."""
    return element.tag.rpartition("}")[2]


def children(element: Element, *path: str) -> list[Element]:
    """The elements at a path of local names, in any namespace. "*" is any name, "A|B" either."""
    # A slice is the quickest way to lxml's children, and its stubs lack one.
    found: list[Any] = [element]
    for names in path:
        matches, parents, found = _tag_filter(names), found, []
        for parent in parents:
            for node in parent[:]:
                if matches[node.tag]:
                    found.append(node)
    return found


class _TagFilter(dict[object, bool]):
    """Whether each tag has one of some local names. lxml's own filter is slow to set up."""

    def __init__(self, names: str) -> None:
        self._names = names.split("|")

    def __missing__(self, tag: object) -> bool:
        name = tag.rpartition("}")[2] if isinstance(tag, str) else None  # a comment has none
        self[tag] = name is not None and (name in self._names or "*" in self._names)
        return self[tag]


_tag_filter = cache(_TagFilter)


def child(element: Element, *path: str) -> Element | None:
    """The first element at a path of local names."""
    found = children(element, *path)
    return found[0] if found else None


def text_at(element: Element, *path: str) -> str:
    """The text of the first element at a path, without the comments that may interrupt it."""
    found = child(element, *path)
    if found is None:
        return ""
    text = found.text or ""
    return text + "".join(comment.tail or "" for comment in found) if len(found) else text


def flag(element: Element, attribute: str) -> bool:
    """Whether a boolean attribute is true."""
    return element.get(attribute, "").strip().lower() in ("true", "1")
