"""Standard output and standard error, whatever their encoding, and progress on a terminal."""

import codecs
import io
import shutil
import sys
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from ormcore.progress import Progress, silent

_STAND_INS = {
    "—": "--", "–": "-", "✓": "yes", "…": "...", "·": "-", "×": "x", "≤": "<=", "≥": ">=",
    "≠": "<>", "∞": "inf", "‘": "'", "’": "'", "“": '"', "”": '"', "→": "->", "•": "*",
    "│": "|", "─": "-", "┼": "+", "═": "=", "╪": "+",
}  # fmt: skip
_QUIET_SECONDS = 0.3  # work that ends sooner shows no progress


def prepare_streams() -> None:
    """Lets any text be printed: what the encoding lacks gets a stand-in or an escape."""
    codecs.register_error("ormgrid", _replace)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ormgrid")


def _replace(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def _stand_in(character: str) -> str:
    """An escape, unlike a bare letter or a question mark, keeps different names different."""
    if unicodedata.name(character, "").startswith("SUBSCRIPT"):
        character = unicodedata.normalize("NFKC", character)
    return _STAND_INS.get(character) or character.encode("ascii", "backslashreplace").decode()


def as_printed(text: str) -> str:
    """The text as standard output will show it, so that it can be measured."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "ormgrid").decode(encoding)


def prints_utf8() -> bool:
    return codecs.lookup(sys.stdout.encoding or "utf-8").name == "utf-8"


def terminal_width() -> int | None:
    """The columns of the terminal; None where the output goes to a file or a pipe."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def tell(message: str) -> None:
    """Writes a line to standard error. A name in a model cannot send the terminal a command."""
    shown = (each if each == "\n" or each.isprintable() else " " for each in message)
    print("ormgrid:", "".join(shown), file=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """A callback that keeps the step under way on a terminal's last line, and clears it after."""
    if not sys.stderr.isatty():
        yield silent
        return
    started, width = time.monotonic(), shutil.get_terminal_size().columns - 1
    drawn = False

    def show(step: str) -> None:
        nonlocal drawn
        if time.monotonic() - started >= _QUIET_SECONDS:
            drawn = True
            _draw(step, width)

    try:
        yield show
    finally:
        if drawn:
            _draw("", width)


def _draw(step: str, width: int) -> None:
    from ormcore.export.widths import clipped, padded

    sys.stderr.write(f"\r{padded(clipped(step, width), width)}\r")
    sys.stderr.flush()
