"""The formats that a grid is exported in. The command line reads this before any heavy import."""

from pathlib import Path
from typing import NamedTuple


class Format(NamedTuple):
    """A format's name in the menu, and the endings of its files."""

    title: str
    suffixes: tuple[str, ...]


FORMATS = {
    "html": Format("Web page", (".html", ".htm")),
    "pdf": Format("PDF document", (".pdf",)),
    "png": Format("PNG picture", (".png",)),
    "svg": Format("SVG picture", (".svg",)),
    "markdown": Format("Markdown", (".md", ".markdown")),
    "csv": Format("CSV for a spreadsheet", (".csv",)),
    "text": Format("Plain text", (".txt",)),
    "json": Format("JSON", (".json",)),
}
PICTURES = ("png", "svg", "pdf")


def format_of(path: Path) -> str | None:
    """The format that the ending of a file's name stands for."""
    suffix = path.suffix.lower()
    return next((name for name, kind in FORMATS.items() if suffix in kind.suffixes), None)
