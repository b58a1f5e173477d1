"""`ormgrid verbalize`: a whole schema as sentences."""

from argparse import Namespace

from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.language.outline import Section, as_text
from ormcore.prover.explain.outline import checked_outline


def run(arguments: Namespace) -> int:
    sections = checked_outline(load(arguments.file, arguments.dialect).schema)
    print(as_text(map(_printable, sections)), end="")
    return 0


def _printable(section: Section) -> Section:
    """The section with no name that breaks a line or sends the terminal a command."""
    sentences = tuple(map(one_line, section.sentences))
    return Section(section.subject, one_line(section.title), sentences)
