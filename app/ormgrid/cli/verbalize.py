"""`ormgrid verbalize`: a whole schema as sentences."""

from argparse import Namespace

from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.language.outline import Section, as_text, outline
from ormcore.review.possibility import not_ruled_out


def run(arguments: Namespace) -> int:
    schema = load(arguments.file).schema
    sections = outline(schema, None, not_ruled_out(schema))
    print(as_text(map(_printable, sections)), end="")
    return 0


def _printable(section: Section) -> Section:
    """The section with no name that breaks a line or sends the terminal a command."""
    sentences = tuple(map(one_line, section.sentences))
    return Section(section.subject, one_line(section.title), sentences)
