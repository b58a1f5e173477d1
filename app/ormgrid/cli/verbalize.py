"""`ormgrid verbalize`: a whole schema as sentences."""

from argparse import Namespace

from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.language.outline import Section, as_text
from ormcore.prover.explain.outline import checked_outline
from ormgrid.cli.notes import tell_notes


def run(arguments: Namespace) -> int:
    document = load(arguments.file, arguments.dialect)
    sections = checked_outline(document.schema)
    print(as_text(map(_printable, sections)), end="")
    tell_notes(document)
    return 0


def _printable(section: Section) -> Section:
    """The section with no name that breaks a line or sends the terminal a command."""
    sentences = tuple(map(one_line, section.sentences))
    return Section(section.subject, one_line(section.title), sentences)
