"""`ormgrid convert`: any model that ormgrid reads, as an .ormgrid document."""

import shutil
from argparse import Namespace
from pathlib import Path

from ormcore.atomic import WriteError
from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.formats.document.first_grid import with_first_grid
from ormcore.formats.document.sources import is_source_of
from ormcore.formats.document.stored import SUFFIX
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.formats.overwrite import refuse_protected, unused_path
from ormgrid.cli.console import tell


def run(arguments: Namespace) -> int:
    """Writes the document. Work in the file that it replaces is kept beside it."""
    file, output = Path(arguments.file), Path(arguments.output)
    if output.suffix.lower() != SUFFIX:  # a slip of the hand must not overwrite another model
        raise WriteError(output, f"the name of a document ends in {SUFFIX}")
    document = load(file, arguments.dialect)
    if imported := is_source_of(document, file):
        document = with_first_grid(document)
    refuse_protected(document, output)
    if _would_lose_work(output, document):
        backup = _save_with_backup(document, output)
        tell(
            f"{output} was replaced. The old one, with its grids and answers, is kept as {backup}."
        )
    else:
        save_document(document, output)
    for note in document.notes if imported else ():
        tell(f"{file}: {note.subject}: {note.message}")
    return 0


def _would_lose_work(path: Path, new: Document) -> bool:
    """Whether a file holds more than an untouched conversion of the same source."""
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        old = load(path)
    except InputError:  # it may be of a newer version, or in the middle of a merge
        return True
    if is_source_of(old, path):  # a model, under the name of a document
        return True
    if not (old.imported and new.source and is_source_of(old, Path(new.source.path))):
        return old != new
    fresh = Document(old.imported, source=old.source, imported=old.imported, notes=old.notes)
    return old not in (new, with_first_grid(fresh))


def _save_with_backup(document: Document, path: Path) -> Path:
    """Saves a document, and returns the path of a copy of the file that it has replaced."""
    backup = unused_path(path.with_stem(f"{path.stem}.old"))
    try:
        shutil.copy2(path, backup)
        save_document(document, path)
    except (OSError, WriteError) as error:
        backup.unlink(missing_ok=True)
        if isinstance(error, OSError):
            raise WriteError(path, f"the old one could not be kept: {error.strerror}") from error
        raise
    return backup
