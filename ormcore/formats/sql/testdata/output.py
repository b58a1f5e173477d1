"""Finished test data, and its form as CSV."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ormcore.atomic import WriteError
from ormcore.document import Document
from ormcore.export.escaping import spreadsheet_cell
from ormcore.formats.overwrite import write_exports


class DataTable(NamedTuple):
    """The rows for one table."""

    name: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str | None, ...], ...]  # None is NULL


class DataSet(NamedTuple):
    """Test data for a whole schema."""

    script: str  # the INSERT statements, with the warnings as comments
    tables: tuple[DataTable, ...]  # each after those that it refers to
    warnings: tuple[str, ...]  # what the database might still hold against the rows


def as_csv(data: DataSet) -> str:
    """All tables in one text: for each its name, its columns and its rows, then an empty line."""
    return "\r\n".join(_csv([[table.name], table.columns, *table.rows]) for table in data.tables)


def csv_files(data: DataSet, folder: Path) -> dict[Path, bytes]:
    """A file for each table."""
    stems: dict[str, str] = {}  # by the name in lower case, as some file systems see it
    for table in data.tables:
        stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", table.name).lstrip(".")[:100]
        while stem.lower() in stems:
            stem += f"-{len(stems) + 1}"
        stems[stem.lower()] = stem
    return {
        folder / f"{stem}.csv": _csv([table.columns, *table.rows]).encode()
        for stem, table in zip(stems.values(), data.tables, strict=True)
    }


def write_csv_folder(data: DataSet, folder: Path, document: Document, force: bool = False) -> None:
    """Writes a file for each table, or none, as `write_exports` does."""
    is_new = not folder.exists()
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise WriteError(folder, f"the folder cannot be made: {error.strerror}") from error
    try:
        write_exports(csv_files(data, folder), document, force)
    except WriteError:
        if is_new:
            folder.rmdir()
        raise


def _csv(rows: Iterable[Iterable[str | None]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([spreadsheet_cell(cell or "") for cell in row] for row in rows)
    return text.getvalue()
