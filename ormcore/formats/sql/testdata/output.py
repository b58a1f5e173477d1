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
from ormcore.formats.overwrite import check_export_path, write_export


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


def write_csv_folder(data: DataSet, folder: Path, document: Document) -> None:
    """Writes a file for each table. Raises `WriteError`, and then before it writes any."""
    paths: dict[str, Path] = {}  # by the name in lower case, as some file systems see it
    for table in data.tables:
        stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", table.name).lstrip(".")[:100]
        stem += f"-{len(paths) + 1}" * (stem.lower() in paths)
        paths[stem.lower()] = folder / f"{stem}.csv"
        check_export_path(paths[stem.lower()], document)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise WriteError(folder, f"the folder cannot be made: {error.strerror}") from error
    for table, path in zip(data.tables, paths.values(), strict=True):
        write_export(path, _csv([table.columns, *table.rows]).encode(), document)


def _csv(rows: Iterable[Iterable[str | None]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([spreadsheet_cell(cell or "") for cell in row] for row in rows)
    return text.getvalue()
