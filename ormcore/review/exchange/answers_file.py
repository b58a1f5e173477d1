"""The file of answers that the page saves. Each version of it opens in every later release."""

from contextlib import suppress
from pathlib import Path
from typing import Final, Literal

from pydantic import Field, ValidationError
from pydantic_core import from_json, to_json

from ormcore.errors import InputError
from ormcore.frozen import Frozen
from ormcore.review.upgrade import upgraded_answer
from ormcore.schema.situation_kinds import Situation

FORMAT_KEY = "ormgrid_answers"
VERSION: Final = 2
MOST = 10**9  # the highest limit


class GivenAnswer(Frozen):
    """One person's answer to one question, which is named by its situation."""

    situation: Situation
    sentence: str  # the example
    question: str = ""  # the plain question above it
    table: str = ""  # its tick, where one question was about several tables
    sheet: str = ""  # the object type that it was asked about, where the subjects do not tell
    can_happen: bool | None = None  # None for “Not sure”, or where a comment is the whole answer
    with_the_rest: bool = False  # whether it was accepted along with the rest of its sheet
    ticked: tuple[str, ...] = ()  # the parts that do not go together, or that are missing
    at_most: int | None = Field(None, ge=2, le=MOST)  # how many, where more than one can happen
    comment: str = ""
    follow_up: bool = False  # whether it was asked because another example can't happen
    as_shown: bool = False  # whether it is on this example alone, and no rule is to follow

    @property
    def is_accepted(self) -> bool:
        """Whether its verdict is only the schema's. Who adds ticks or a limit has judged it."""
        return self.with_the_rest and not (self.ticked or self.at_most)

    @property
    def has_another_reason(self) -> bool:
        """Whether "That is not my reason" was said of the rule that it would lead to."""
        return self.as_shown and self.can_happen is False and not self.follow_up


class AnswersFile(Frozen):
    """All the answers of one person."""

    ormgrid_answers: Literal[1, 2]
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
        given = AnswersFile.model_validate_json(_upgraded(text), strict=True)
    except ValidationError as error:
        faults = error.errors()
        if any(fault["loc"] == (FORMAT_KEY,) for fault in faults):
            raise InputError(str(path), "a newer ormgrid made this; update to import it.") from None
        # A misspelt field is also a missing one, and the misspelling is the better place to look.
        first = min(faults, key=lambda fault: fault["type"] == "missing")
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in first["loc"])
        raise InputError(str(path), first["msg"], "".join(steps).lstrip(".")) from None
    return given.but(author=" ".join(given.author.split()) or path.stem)


def _upgraded(text: str) -> str | bytes:
    """The JSON with typed situations. A page of version 2 may pass on answers of version 1."""
    with suppress(ValueError):  # validation says where the JSON is broken
        match content := from_json(text):
            case {"answers": list(answers)}:
                return to_json(content | {"answers": [*map(upgraded_answer, answers)]})
    return text
