"""Example values from a CSV file."""

from pathlib import Path

from ormcore.data.sources.database import Limits
from ormcore.data.sources.files import Files
from ormcore.data.sources.layout import ONE_COLUMN
from ormcore.decoding import decode
from ormcore.errors import InputError
from ormcore.limits import MAX_EXAMPLE_VALUES, MAX_FILE_BYTES
from ormcore.progress import silent
from ormcore.values.entry.pasted import Note, ValueColumn, Wanted, columns_in
from ormcore.values.entry.rows import kept_rows


def columns_of_file(path: Path, wanted: Wanted) -> list[ValueColumn]:
    """The column that is headed by a wanted name, or else all columns. Raises `InputError`."""
    try:
        if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(path.name, f"it is no file of up to {MAX_FILE_BYTES >> 20} MB.")
        text = decode(path.read_bytes(), path.name)
        is_list = wanted.has_commas(text[:20_000])
        with Files(path, Limits(), silent) as files:
            rows, layout = files.cells(2 * MAX_EXAMPLE_VALUES, ONE_COLUMN if is_list else None)
    except OSError as error:
        raise InputError(path.name, f"{error.strerror}.") from None
    notes = []
    if text.lstrip('"').startswith("sep="):
        rows, notes = rows[1:], [Note(1, "skipped the line that names the delimiter.")]
    for _, cells in rows:
        while not cells[-1]:
            cells.pop()
    return columns_in(kept_rows(rows, path.name), wanted, notes, layout.delimiter)
