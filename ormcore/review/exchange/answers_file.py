"""The file of answers that the page saves. Each version of it opens in every later release."""

from pathlib import Path
from typing import Final, Literal

from pydantic import Field, ValidationError

from ormcore.errors import InputError
from ormcore.frozen import Frozen
from ormcore.review.topics import Topic

FORMAT_KEY = "ormgrid_answers"
VERSION: Final = 1
MOST = 10**9  # the highest limit


class GivenAnswer(Frozen):
    """One person's answer to one question, which is named by its situation."""

    kind: str
    subjects: tuple[str, ...]
    detail: str = ""
    sentence: str
    sheet: str = ""  # the object type that it was asked about, where the subjects do not tell
    can_happen: bool | None = None  # None for “Not sure”, or where a comment is the whole answer
    with_the_rest: bool = False  # whether it was accepted along with the rest of its sheet
    ticked: tuple[str, ...] = ()  # the parts that do not go together, or that are missing
    at_most: int | None = Field(None, ge=2, le=MOST)  # how many, where more than one can happen
    comment: str = ""

    @property
    def topic(self) -> Topic:
        return Topic(self.kind, self.subjects, self.detail)

    @property
    def is_accepted(self) -> bool:
        """Whether its verdict is only the schema's. Who adds ticks or a limit has judged it."""
        return self.with_the_rest and not (self.ticked or self.at_most)


class AnswersFile(Frozen):
    """All the answers of one person."""

    ormgrid_answers: Literal[1]
    model: str = ""
    author: str = ""
    answers: tuple[GivenAnswer, ...] = ()


def parse_answers(text: str, path: Path) -> AnswersFile:
    """The answers in the text of a file, whose name stands in for a missing author.

    Raises `InputError`.
    """
    if f'"{FORMAT_KEY}"' not in text or not text.lstrip().startswith("{"):
        cause = "this is no answers file. The page of questions writes one with “Save answers”."
        raise InputError(str(path), cause)
    try:
        given = AnswersFile.model_validate_json(text, strict=True)
    except ValidationError as error:
        faults = error.errors()
        if any(fault["loc"] == (FORMAT_KEY,) for fault in faults):
            raise InputError(str(path), "a newer ormgrid made this; update to import it.") from None
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in faults[0]["loc"])
        raise InputError(str(path), faults[0]["msg"], "".join(steps).lstrip(".")) from None
    return given.but(author=" ".join(given.author.split()) or path.stem)
