"""Who gave a saved answer, and whether they judged it or accepted it with the rest of a sheet."""

from collections.abc import Iterable
from typing import NamedTuple

from ormcore.document import Answer

MODELLER = "This document"  # stands for the author of an answer that was given in the window
_BETWEEN = "; "
_ACCEPTED = " (with the rest)"  # after a name, where others judged the same answer


class Voice(NamedTuple):
    """One of the people behind an answer."""

    name: str
    with_the_rest: bool = False

    @classmethod
    def named(cls, name: str) -> "Voice":
        """A person whose name cannot be taken for a list of people."""
        return cls(name.replace(";", ",").removesuffix(_ACCEPTED))


def voices_of(answer: Answer) -> list[Voice]:
    """The people behind an answer."""
    return [
        Voice(name.removesuffix(_ACCEPTED), answer.with_the_rest or name.endswith(_ACCEPTED))
        for name in (answer.author or MODELLER).split(_BETWEEN)
    ]


def signed(answer: Answer, voices: Iterable[Voice]) -> Answer:
    """An answer with these people behind it. It counts as judged if any of them judged it."""
    accepted: dict[str, bool] = {}
    for name, with_the_rest in voices:
        accepted[name] = accepted.get(name, True) and with_the_rest
    by_all = bool(accepted) and all(accepted.values())
    author = _BETWEEN.join(n + _ACCEPTED * (rest and not by_all) for n, rest in accepted.items())
    return answer.but(author="" if author == MODELLER else author, with_the_rest=by_all)
