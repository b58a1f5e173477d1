"""The one place where the bytes of a file become text."""

from io import IncrementalNewlineDecoder

import webencodings

from ormcore.errors import InputError


def decode(data: bytes, file: str) -> str:
    """The text of a file: UTF-8, or UTF-16 with a byte-order mark. Its line end is "\\n".

    Raises `InputError` for anything else, since a guess would garble names.
    """
    try:
        text = _text(data, "strict")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding).count("\n") + 1
        cause = (
            f"byte 0x{error.object[error.start]:02X} is not valid {error.encoding.upper()}. The "
            "file is in another encoding, or is not text; save it as UTF-8."
        )
        raise InputError(file, cause, f"line {line}") from None
    if "\0" in text:
        cause = (
            "it has a zero byte. The file is UTF-32, is UTF-16 without a byte-order mark, or is "
            "not text; save it as UTF-8."
        )
        raise InputError(file, cause, line_at(text, text.index("\0")))
    return text


def skim(data: bytes) -> str:
    """The text of any bytes, with U+FFFD for what is not valid: to search, and never to keep."""
    return _text(data, "replace")


def _text(data: bytes, errors: str) -> str:
    text, _ = webencodings.decode(data, webencodings.UTF8, errors)
    return IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)


def line_at(text: str, offset: int) -> str:
    """The place of a character, for a message."""
    number = text.count("\n", 0, offset) + 1
    return f"line {number}"
