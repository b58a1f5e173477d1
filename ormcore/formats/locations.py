"""Where a model is: in a file, in a folder or on a server."""

import re
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, Union

from ormcore.document import is_url

if TYPE_CHECKING:
    from ormcore.data.sources.urls import ServerUrl

ModelLocation: TypeAlias = Union[Path, "ServerUrl"]
"""Both have a `name`, and neither has a password in its text."""

# A URL that was taken for a path, and so has lost a slash.
_FLATTENED = re.compile(r"(?i)\A((?:jdbc:)?(?:postgres(?:ql)?|mysql|mariadb)(?:\+\w+)?:)[/\\](?!/)")


def model_location(text: str | PathLike[str], password: str | None = None) -> ModelLocation:
    """The path or the server that a text names. Raises `InputError` for a faulty URL."""
    text = _FLATTENED.sub(r"\1//", fspath(text))
    if not is_url(text) and "@" not in text and "=" not in text:
        return Path(text)
    from ormcore.data.sources.urls import parse_url, refuse_login

    if is_url(text):
        return parse_url(text, password)
    refuse_login(text, "The model")
    return Path(text)
