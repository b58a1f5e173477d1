"""YAML or JSON as nodes that know their line. Every scalar stays the text that was typed."""

import json
import re
from dataclasses import dataclass, field

import yaml

from ormcore.decoding import line_at
from ormcore.errors import InputError
from ormcore.limits import MAX_FILE_BYTES, MAX_NESTING

MAX_NODES = 200_000
_TOO_DEEP = f"it is nested more than {MAX_NESTING} deep, which is the limit."
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_SURROGATE_PAIR = re.compile(r"(?<!\\)\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(slots=True)
class Node:
    """A scalar, a list or a mapping, with its line."""

    line: int
    value: "str | list[Node] | dict[str, Node]"
    blank: bool = False  # left empty, or written as null
    # What the node comes to once its aliases are expanded:
    nodes: int = 1
    characters: int = 0
    depth: int = 0


@dataclass(slots=True)
class _Open:
    """A list or a mapping that is being read."""

    event: yaml.CollectionStartEvent
    members: list[Node] = field(default_factory=list)


def parse_yaml(text: str, file: str) -> Node:
    """The one document in a text. Aliases are shared, not copied, and tags are ignored."""
    if control := _CONTROL.search(text):
        cause = f"the character U+{ord(control[0]):04X} has no place in YAML or JSON."
        raise InputError(file, cause, line_at(text, control.start()))
    is_json = text.lstrip().startswith("{")
    if is_json:  # the two things that JSON allows and YAML does not
        text = _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text.replace("\t", " "))
    try:
        return _Composer(file).compose(text)
    except yaml.MarkedYAMLError as error:
        line = min(error.problem_mark.line if error.problem_mark else 0, text.count("\n")) + 1
        raise InputError(
            file, _cause(error, "JSON" if is_json else "YAML"), f"line {line}"
        ) from None


def _cause(error: yaml.MarkedYAMLError, language: str) -> str:
    detail = ", ".join(filter(None, (error.context, error.problem)))
    if "nesting depth" in detail:  # libyaml looks ahead, and may meet its own limit first
        return _TOO_DEEP
    if "end of stream" in detail or "<stream end>" in detail:
        detail = "it ends in the middle of a value, so it may have been cut short"
    return f"the {language} is not well formed: {detail}."


class _Composer:
    def __init__(self, file: str) -> None:
        self._file = file
        self._anchors: dict[str, Node] = {}
        self._open: list[_Open] = []
        self._nodes = self._characters = 0

    def compose(self, text: str) -> Node:
        documents: list[Node] = []
        for event in yaml.parse(text, Loader=_LOADER):
            if (node := self._step(event)) is None:
                continue
            if self._open:
                self._open[-1].members.append(node)
            elif not node.blank:
                if documents:
                    raise self._error(node.line, "a second YAML document starts; one is expected.")
                documents.append(node)
        return documents[0] if documents else Node(1, "", blank=True)

    def _step(self, event: yaml.Event) -> Node | None:
        """The node that an event completes, if any."""
        line = event.start_mark.line + 1 if event.start_mark else 1
        if isinstance(event, yaml.CollectionStartEvent):
            self._open.append(_Open(event))
            self._count(Node(line, ""), line)
            return None
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(
                    line, f"the alias *{event.anchor} has no complete anchor above it."
                )
            return self._count(self._anchors[event.anchor], line)
        if isinstance(event, yaml.ScalarEvent):
            if control := _CONTROL.search(event.value):
                raise self._error(
                    line, f"a text holds the control character U+{ord(control[0]):04X}."
                )
            blank = not event.style and event.value in ("", "~", "null", "Null", "NULL")
            node = Node(line, event.value, blank, characters=len(event.value))
            return self._anchored(self._count(node, line), event.anchor)
        if isinstance(event, yaml.CollectionEndEvent):
            done = self._open.pop()
            return self._anchored(self._collection(done), done.event.anchor)
        return None

    def _anchored(self, node: Node, anchor: str | None) -> Node:
        if anchor:
            self._anchors[anchor] = node
        return node

    def _count(self, node: Node, line: int) -> Node:
        self._nodes += node.nodes
        self._characters += node.characters
        if len(self._open) + node.depth > MAX_NESTING:
            raise self._error(line, _TOO_DEEP)
        if self._nodes > MAX_NODES or self._characters > MAX_FILE_BYTES:
            limit = f"{MAX_NODES:,} values or {MAX_FILE_BYTES // 2**20} MB"
            subject = "with its aliases expanded it" if self._anchors else "it"
            raise self._error(line, f"{subject} passes the limit of {limit}.")
        return node

    def _collection(self, done: _Open) -> Node:
        members, mark = done.members, done.event.start_mark
        is_mapping = isinstance(done.event, yaml.MappingStartEvent)
        return Node(
            line=mark.line + 1 if mark else 1,
            value=self._mapping(members) if is_mapping else members,
            nodes=1 + sum(member.nodes for member in members),
            characters=sum(member.characters for member in members),
            depth=1 + max((member.depth for member in members), default=0),
        )

    def _mapping(self, members: list[Node]) -> dict[str, Node]:
        own: dict[str, Node] = {}
        for key, value in zip(members[::2], members[1::2], strict=True):
            if not isinstance(key.value, str):
                cause = "a key is not a text. A value that starts with { needs quotes around it."
                raise self._error(key.line, cause)
            if key.value in own:
                raise self._error(key.line, f"the key “{key.value}” is there twice.")
            own[key.value] = value
        if merged := own.pop("<<", None):
            for source in merged.value if isinstance(merged.value, list) else [merged]:
                if not isinstance(source.value, dict):
                    raise self._error(source.line, "only mappings can be merged with <<.")
                own = source.value | own
        return own

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(self._file, cause, f"line {line}")
