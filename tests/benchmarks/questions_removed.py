"""How many of a review's questions the rows of a database answer.

Run as `python -m tests.benchmarks.questions_removed [-v] DATABASE...`, with the databases of
`discovery.py`. Each is reviewed as declared, and stripped of all but its primary keys. A question
on one column of several tables counts once for each. `-v` prints the first 20 with the rows.
"""

import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from ormcore.data.sources.opening import open_data
from ormcore.formats.load import load
from ormcore.review.agenda.order import Agenda
from ormcore.review.rows.evidence import RowEvidence

from .discovery import as_csv, served, stripped

COLUMNS = ("without rows", "answered", "added", "with rows")


def counted(document, database, verbose):
    before = {member.id for entry in Agenda(document) for member in entry.members}
    agenda = Agenda(document, rows=RowEvidence(document, database))
    entries = list(agenda)
    after = {member.id for entry in entries for member in entry.members}
    answered = {answer.situation.id for answer in agenda.answers_of_rows()} & before
    for entry in entries[:20] if verbose else ():
        print(f"    {entry.members[0].place}: {entry.plain.text} {entry.evidence}")
    return len(before), len(answered), len(after - before), len(after)


def measure(argument, verbose):
    path = Path(argument.removeprefix("csv:"))
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory()))
        location, catalog = served(path, stack, scratch)
        if argument.startswith("csv:"):
            location = as_csv(location, scratch / "csv")
        database = stack.enter_context(open_data(location))
        for label, document in (("declared", load(path)), ("stripped", stripped(catalog, scratch))):
            figures = zip(counted(document, database, verbose), COLUMNS, strict=True)
            print(f"{path.stem}, {label}:", ", ".join(f"{n} {what}" for n, what in figures))


if __name__ == "__main__":
    for each in (each for each in sys.argv[1:] if each != "-v"):
        measure(each, "-v" in sys.argv)
