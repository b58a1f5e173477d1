"""`ormgrid convert`: any model that ormgrid reads, as an .ormgrid document."""

from argparse import Namespace
from pathlib import Path

from ormcore.atomic import WriteError
from ormcore.formats.document.sources import is_source_of
from ormcore.formats.document.stored import SUFFIX
from ormcore.formats.document.writer import checked_bytes
from ormcore.formats.load import load
from ormcore.formats.overwrite import replace_exports
from ormcore.grid_edits import with_first_grid
from ormgrid.cli.console import tell


def run(arguments: Namespace) -> int:
    file, output = Path(arguments.file), Path(arguments.output)
    if output.suffix.lower() != SUFFIX:  # a slip of the hand must not overwrite another model
        raise WriteError(output, f"the name of a document ends in {SUFFIX}")
    document = load(file, arguments.dialect)
    if imported := is_source_of(document, file):
        document = with_first_grid(document)
    replace_exports({output: checked_bytes(document, output)}, arguments.force)
    for note in document.notes if imported else ():
        tell(f"{file}: {note.subject}: {note.message}")
    return 0
