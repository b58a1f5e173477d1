"""Finds the place in a JSON text that a message is about."""

import json
import re
from collections.abc import Iterator, Sequence

Step = str | int

_GAP = re.compile(r"[\s,:]*")
_decode = json.JSONDecoder().raw_decode


def place_of(text: str, steps: Sequence[Step]) -> str:
    """A line and a path, such as "line 12, grids[0].size", as far as the steps lead."""
    at, path = _skip(text, 0), ""
    for step in steps:
        found = next((start for key, start in _children(text, at) if key == step), None)
        if found is not None:  # pydantic's paths also name the member of a union that it tried
            at, path = found, path + (f"[{step}]" if isinstance(step, int) else f".{step}")
    line = text.count("\n", 0, at) + 1
    return f"line {line}, {path.removeprefix('.')}" if path else f"line {line}"


def _skip(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _children(text: str, at: int) -> Iterator[tuple[Step, int]]:
    """The key or index of each member of the value at an offset, and where the member starts."""
    opening, index = text[at], 0
    if opening not in "[{":
        return
    at = _skip(text, at + 1)
    while text[at] not in "]}":
        key: Step = index
        if opening == "{":
            key, end = _decode(text, at)
            at = _skip(text, end)
        yield key, at
        at, index = _skip(text, _decode(text, at)[1]), index + 1
