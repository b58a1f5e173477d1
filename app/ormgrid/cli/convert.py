"""`ormgrid convert`: any model that ormgrid reads, as a document, a NORMA file or sentences."""

from argparse import Namespace
from pathlib import Path

from ormcore.atomic import WriteError
from ormcore.document import Document
from ormcore.formats.document.sources import is_source_of
from ormcore.formats.document.stored import SUFFIX
from ormcore.formats.document.writer import checked_bytes
from ormcore.formats.load import load
from ormcore.formats.overwrite import replace_exports, write_export
from ormcore.grid_edits import with_first_grid
from ormgrid.cli.console import tell


def run(arguments: Namespace) -> int:
    file, output = arguments.file, Path(arguments.output)
    ending = output.suffix.lower()
    if ending not in (SUFFIX, ".orm", ".txt"):  # a slip of the hand must not overwrite a script
        cause = f"the name of a document ends in {SUFFIX}, for NORMA in .orm, for sentences in .txt"
        raise WriteError(output, cause)
    document = load(file, arguments.dialect)
    imported = is_source_of(document, file)
    for name in arguments.split or ():
        from ormgrid.cli.splitting import split

        document = split(document, name)
    if ending == ".txt":
        _write_text(document, output, arguments.force)
    elif ending == ".orm":
        _write_norma(document, output, arguments.force)
    else:
        document = with_first_grid(document) if imported else document
        replace_exports({output: checked_bytes(document, output)}, arguments.force)
    for note in document.notes if imported else ():
        tell(f"{file}: {note.subject}: {note.message}")
    return 0


def _write_norma(document: Document, output: Path, force: bool) -> None:
    from ormcore.formats.norma.write_back import to_norma

    written = to_norma(document)
    write_export(output, written.data, document, force)
    for loss in written.left_out:
        tell(f"{output}: not carried: {loss}")


def _write_text(document: Document, output: Path, force: bool) -> None:
    from ormcore.formats.sentences.writer import write_sentences

    written = write_sentences(document.schema)
    write_export(output, written.text.encode(), document, force)
    for loss in written.left_out:
        tell(f"{output}: not carried: {loss}")
