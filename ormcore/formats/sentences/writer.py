"""Writes a schema as a text file of sentences, and reads that back to see what it carries."""

import re
from typing import NamedTuple

from ormcore.formats.sentences.layout import Layout
from ormcore.formats.sentences.losses import losses
from ormcore.language.english import listing
from ormcore.language.entry.descriptions import IMPLIED
from ormcore.language.entry.lines import lines_of
from ormcore.language.entry.passes import Passes
from ormcore.progress import Progress, silent
from ormcore.schema.edits.names import tidy
from ormcore.schema.model import Schema

HEADER = "# A model in sentences, which ormgrid opens."
_NUMBERED = re.compile(r"(\w+Constraint\d+)?")  # no name, or one that NORMA made up


class Written(NamedTuple):
    """The text of a schema, and what reading it does not give back."""

    text: str
    left_out: tuple[str, ...]


def write_sentences(schema: Schema, progress: Progress = silent) -> Written:
    """A text that opens, and states no rule that the schema lacks.

    A line that would be refused, or taken for something else, becomes a comment.
    """
    lines = [HEADER, *[f"This model is called “{tidy(schema.name)}”."] * bool(tidy(schema.name))]
    layout = Layout(schema)
    lines += [IMPLIED] * layout.implies
    head = len(lines)
    for title, sentences in layout.sections():
        is_bare = len(lines) > head and not sentences and not lines[-1].startswith(" ")
        lines += [*[""] * (not is_bare), title, *(f"  {sentence}" for sentence in sentences)]
    lines = [" ".join(line.splitlines()) for line in lines]
    while True:
        passes = Passes(Schema(), lines_of("\n".join(lines)), strict=False, progress=progress)
        faulty = [entry for entry in passes.entries if entry.mistake]
        if not faulty:
            lost, invented = losses(schema, passes.draft.schema)
            faulty = [passes.entries[passes.draft.made_by[key]] for key in invented]
        if not faulty:
            return Written("\n".join(lines) + "\n", (*lost, *_never_carried(schema)))
        titles = {entry.index for entry in faulty}
        below = [e for e in passes.entries if e.description and e.title and e.title.index in titles]
        for at in {entry.line.number - 1 for entry in faulty + below}:
            words = lines[at].lstrip()
            lines[at] = f"{lines[at].removesuffix(words)}# Not carried: {words}"


def _never_carried(schema: Schema) -> list[str]:
    names = [rule.name for rule in schema.constraints if not _NUMBERED.fullmatch(rule.name)]
    named = [f"The names of constraints: {listing(sorted(set(names)), most=20)}."] * bool(names)
    return named + ["The sample population."] * bool(schema.sample.instances)
