"""Finished test data, and its form as CSV."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ormcore.atomic import WriteError
from ormcore.document import Document
from ormcore.export.escaping import spreadsheet_cell
from ormcore.formats.overwrite import write_exports

# A sign alone, or before a time, as in the offset +01:00. A spreadsheet has nothing to run there.
_NO_FORMULA = re.compile(r"[-+=@]|[-+][0-9]+(:[0-9]{2}){1,2}(\.[0-9]+)?")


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


def csv_warnings(data: DataSet) -> list[str]:
    """The columns in which CSV has another text than the script."""
    return [
        f"{table.name}: some values of {name} start like a formula, so in CSV they follow an "
        "apostrophe. A database takes that as part of the value; load the SQL script instead."
        for table in data.tables
        for at, name in enumerate(table.columns)
        if any((cell := row[at]) and _as_text(cell) != cell for row in table.rows)
    ]


def _csv(rows: Iterable[Iterable[str | None]]) -> str:
    return "".join(",".join(map(_field, row)) + "\r\n" for row in rows)


def _field(cell: str | None) -> str:
    """As PostgreSQL's COPY reads it. Python's writer cannot keep NULL and the empty text apart."""
    if cell is None:
        return ""
    text = _as_text(cell)
    plain = text and text != "\\." and not re.search(r'[",;\t\r\n]', text)
    return text if plain else '"' + text.replace('"', '""') + '"'


def _as_text(cell: str) -> str:
    return cell if _NO_FORMULA.fullmatch(cell) else spreadsheet_cell(cell)
