"""The bytes of an export, for the window and the command line alike."""

from collections.abc import Sequence

from ormcore.tables.grid import Grid
from ormcore.tables.model import ALL_AIDS, Aids


def exported(grids: Sequence[Grid], format_name: str, aids: Aids = ALL_AIDS) -> bytes:
    """The content of a file in one of `FORMATS`. Only that format's code is loaded."""
    match format_name:
        case "text":
            from ormcore.export.as_text import as_text

            return as_text(grids, aids=aids).encode()
        case "json":
            from ormcore.export.as_json import as_json

            return as_json(grids).encode()
        case "markdown":
            from ormcore.export.as_markdown import as_markdown

            return as_markdown(grids, aids).encode()
        case "csv":
            from ormcore.export.as_csv import as_csv

            return as_csv(grids, aids).encode("utf-8-sig")  # without the mark, Excel misreads UTF-8
        case "html":
            from ormcore.export.as_html import as_html

            return as_html(grids, aids).encode()
        case _:
            from ormgrid.export.grid_picture import picture

            return picture(grids, format_name, aids)
