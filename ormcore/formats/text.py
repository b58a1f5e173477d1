"""From the bytes of a file to its text, whichever way it was saved."""

import codecs
import re
from io import IncrementalNewlineDecoder

from ormcore.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']([\w.:-]+)[\"']")
_ASCII_PROBE = "<?xml"
_NOT_CHARACTER_SETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7")


def decode(data: bytes, file: str) -> str:
    """The text of a file, without a byte-order mark and with "\\n" as its line end.

    A legacy code page is read only where the file declares it, since a guess would garble names.
    """
    encoding = encoding_of(data, file)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = (
            f"byte 0x{data[error.start]:02X} is not valid {encoding.upper()}. The file is in "
            "another encoding, or is not text; save it as UTF-8."
        )
        raise InputError(file, cause, f"line {line}") from None
    return IncrementalNewlineDecoder(None, translate=True).decode(text.lstrip("\ufeff"), final=True)


def encoding_of(data: bytes, file: str) -> str:
    """The encoding that a file marks, shows or declares; UTF-8 where it does none of these."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    declared = _DECLARED.match(data)
    encoding = _usable(declared[1].decode("ascii"), file) if declared else "utf-8"
    return "utf-8" if _was_saved_as_utf8(data, encoding) else encoding


def _was_saved_as_utf8(data: bytes, declared: str) -> bool:
    """An editor keeps the old declaration, and accents in a code page seldom form valid UTF-8."""
    if data.isascii() or not codecs.lookup(declared).name.startswith(("cp125", "iso8859")):
        return False
    return "\ufffd" not in data.decode("utf-8", "replace")


def _usable(declared: str, file: str) -> str:
    try:
        known = codecs.lookup(declared).name not in _NOT_CHARACTER_SETS
        probe = _ASCII_PROBE.encode(declared)
    except (LookupError, UnicodeError):
        known = False
    if not known:
        cause = f"the encoding “{declared}” is unknown; save the file as UTF-8."
        raise InputError(file, cause, "line 1")
    # The declaration was just read as ASCII, so a wider encoding outlived a re-save.
    return declared if probe == _ASCII_PROBE.encode() else "utf-8"


def line_at(text: str, offset: int) -> str:
    """The place of a character, for a message."""
    number = text.count("\n", 0, offset) + 1
    return f"line {number}"
