"""`ormgrid verbalize`: a whole schema as sentences."""

from argparse import Namespace

from ormcore.export.widths import one_line
from ormcore.formats.load import load
from ormcore.language.outline import Section, as_text, outline
from ormcore.review.possibility import not_ruled_out


def run(arguments: Namespace) -> int:
    schema = load(arguments.file).schema
    sections = outline(schema, None, not_ruled_out(schema))
    print(as_text(_printable(each) for each in sections), end="")
    return 0


def _printable(section: Section) -> Section:
    """A name in a model can neither break a line nor send the terminal a command."""
    sentences = tuple(one_line(each) for each in section.sentences)
    return Section(section.subject, one_line(section.title), sentences)
