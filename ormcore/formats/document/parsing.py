"""From the text of a document to its stored models, with a message for whatever is wrong."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ormcore.errors import InputError
from ormcore.formats.document.stored import VERSION, VERSION_KEY, StoredDocument
from ormcore.formats.document.upgrade import upgraded_json
from ormcore.limits import MAX_NESTING

MAX_VALUES = 600_000
_MAX_FAULTS = 20_000
_CAUSES = {
    "value_error": "{error}",
    "missing": 'the field "{field}" is missing',
    "extra_forbidden": "there is no such field",
    "union_tag_not_found": 'the field "kind" is missing',
    "union_tag_invalid": 'the kind "{tag}" is none of {expected_tags}',
    "literal_error": "{found} is none of {expected}",
    "string_type": "expected a text in quotes, found {found}",
    "int_type": "expected a whole number, found {found}",
    "bool_type": "expected true or false, found {found}",
    "tuple_type": "expected a list, found {found}",
    "model_type": "expected an object, found {found}",
    "model_attributes_type": "expected an object, found {found}",
}


def parse(text: str, file: str) -> StoredDocument:
    """The stored models in the text of a document. Raises `InputError`."""
    if is_too_wide(text):
        raise InputError(file, f"it holds more than {MAX_VALUES:,} values, which is the limit")
    content = _decoded(text, file)
    _check_version(content, text, file)
    try:
        return StoredDocument.model_validate(upgraded_json(content), strict=True)
    except ValidationError as error:
        if error.error_count() > _MAX_FAULTS:  # merely listing them would exhaust the memory
            raise InputError(file, f"{error.error_count():,} fields are wrong or missing") from None
        # A misspelt field is also a missing one, and the misspelling is the better place to look.
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError(file, _cause(first), place_of(text, first["loc"])) from None


def is_too_wide(text: str) -> bool:
    """Whether a text has too many values to parse. Each costs far more memory than its text."""
    return sum(map(text.count, ",[{")) > MAX_VALUES


class _Members(list[tuple[str, Any]]):
    """A JSON object as it was written, with any repeated keys."""


def _decoded(text: str, file: str) -> Any:
    """The JSON value with tuples for lists, as the strict models take it."""

    def frozen(value: Any, steps: tuple[Step, ...]) -> Any:
        if not isinstance(value, list):
            return value
        if len(steps) >= MAX_NESTING:
            raise RecursionError
        if not isinstance(value, _Members):
            return tuple(frozen(item, (*steps, at)) for at, item in enumerate(value))
        members = {key: frozen(member, (*steps, key)) for key, member in value}
        if len(members) < len(value):
            [(key, _)] = Counter(key for key, _ in value).most_common(1)
            raise InputError(file, "this field is given twice", place_of(text, (*steps, key)))
        return members

    try:
        return frozen(json.loads(text, object_pairs_hook=_Members), ())
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(file, _syntax_cause(error), place) from None
    except RecursionError:
        raise InputError(file, f"it is nested more than {MAX_NESTING} levels deep") from None
    except ValueError:
        raise InputError(file, "it holds a number with thousands of digits") from None


def _syntax_cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if not rest or (error.msg.startswith("Unterminated") and "\n" not in rest):
        return "the file ends too soon; it may have been cut short"
    return f"this is not valid JSON ({error.msg.removesuffix(' at').lower()})"


def _check_version(content: Any, text: str, file: str) -> None:
    if not isinstance(content, dict) or VERSION_KEY not in content:
        raise InputError(file, f'this is no ormgrid document: it has no field "{VERSION_KEY}"')
    version = content[VERSION_KEY]
    if type(version) is not int or version < 1:
        cause = f"expected a format version such as {VERSION}, found {_shown(version)}"
    elif version > VERSION:
        cause = (
            f"a newer ormgrid saved this in format {version}, and this one reads up to format "
            f"{VERSION}; update ormgrid to open it"
        )
    else:
        return
    raise InputError(file, cause, place_of(text, [VERSION_KEY]))


def _cause(error: ErrorDetails) -> str:
    if error["type"] not in _CAUSES:
        return error["msg"]
    details = {"field": error["loc"][-1], "found": _shown(error["input"]), **error.get("ctx", {})}
    return _CAUSES[error["type"]].format_map(details)


def _shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 40 else text[:39] + "…"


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
