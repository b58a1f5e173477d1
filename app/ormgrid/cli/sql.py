"""What the commands that write SQL share."""

import sys
from argparse import Namespace
from dataclasses import replace

from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.formats.load import load
from ormcore.formats.overwrite import write_export
from ormcore.language.english import listing


def load_sql(arguments: Namespace) -> Document:
    """The command's document. Raises `InputError` unless its schema was read from SQL."""
    document = load(arguments.file, arguments.dialect)
    if document.source is None or document.source.dialect is None:
        cause = "this command needs a SQL schema, or a document that was made from one."
        raise InputError(str(arguments.file), cause)
    return document


def load_for_tables(arguments: Namespace) -> Document:
    """The command's document, with the subtypes that `--separate` names in place of its own."""
    from ormcore.relational.rmap.grouping import separable

    document = load(arguments.file, arguments.dialect)
    if not arguments.separate:
        return document
    subtypes = separable(document.schema)
    known = {"all": [subtype.id for subtype in subtypes], "none": []}
    known |= {subtype.name.casefold(): [subtype.id] for subtype in subtypes}
    for name in arguments.separate:
        if name.casefold() not in known:
            names = listing((subtype.name for subtype in subtypes), "or")
            advice = f"Choose from {names}, or say all or none." if names else "It has none."
            raise InputError(str(arguments.file), f"there is no subtype '{name}'. {advice}")
    chosen = (key for name in arguments.separate for key in known[name.casefold()])
    return replace(document, separate=tuple(chosen))


def write_output(text: str, arguments: Namespace, document: Document) -> None:
    """Output that goes on to a database is UTF-8, whatever the console's encoding."""
    if arguments.output:
        write_export(arguments.output, text.encode(), document, arguments.force)
    elif sys.stdout.isatty():
        sys.stdout.write(text)
    else:
        sys.stdout.buffer.write(text.encode())
