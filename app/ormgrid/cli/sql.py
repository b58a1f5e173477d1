"""What the commands that write SQL share."""

import sys
from argparse import Namespace

from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.formats.load import load
from ormcore.formats.overwrite import write_export


def load_sql(arguments: Namespace) -> Document:
    """The command's document. Raises `InputError` unless its schema was read from SQL."""
    document = load(arguments.file, arguments.dialect)
    if document.source is None or document.source.format != "sql":
        cause = "this command needs a SQL schema, or a document that was made from one."
        raise InputError(str(arguments.file), cause)
    return document


def write_output(text: str, arguments: Namespace, document: Document) -> None:
    """Output that goes on to a database is UTF-8, whatever the console's encoding."""
    if arguments.output:
        write_export(arguments.output, text.encode(), document, arguments.force)
    elif sys.stdout.isatty():
        sys.stdout.write(text)
    else:
        sys.stdout.buffer.write(text.encode())
