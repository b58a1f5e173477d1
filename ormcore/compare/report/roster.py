"""Many schemas against one, as a teacher has them: who differs where."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ormcore.caching import cached_property
from ormcore.compare.report.content import TITLES, Entry, Report, counted, match_text
from ormcore.compare.results import Group
from ormcore.language.english import listing

HEADERS = ("File", "Result", TITLES["allowed"], TITLES["forbidden"], TITLES["structure"])
_MOST_GUESSES = 4
_RESULTS = {"same": "the same", "none found": "none found", "differs": "differs"}


class Unread(NamedTuple):
    """A file that could not be compared, with the message that says why."""

    new: str
    error: str


class Point(NamedTuple):
    """Something in which at least one file differs: a column of the table."""

    number: int
    group: Group
    text: str
    entries: dict[int, Entry]  # by the place of each file that has it


@dataclass(frozen=True)
class Roster:
    """The report on each of several files against the same old schema."""

    old: str
    files: tuple[Report | Unread, ...]

    @property
    def title(self) -> str:
        return f"{counted(len(self.files), 'file')} against {self.old}"

    @property
    def summary(self) -> str:
        results = [result_of(file) for file in self.files]
        parts = (f"{result}: {results.count(result):,}" for result in sorted(set(results)))
        return f"{'; '.join(parts).capitalize()}."

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """Those of meaning before those of structure, and of each the commonest first."""
        found: dict[tuple[str, ...], dict[int, Entry]] = {}
        for at, file in enumerate(self.files):
            for entry in file.entries if isinstance(file, Report) else ():
                found.setdefault(_key(entry), {}).setdefault(at, entry)
        firsts = [(next(iter(entries.values())), entries) for entries in found.values()]
        firsts.sort(key=lambda pair: (pair[0].difference.group == "structure", -len(pair[1])))
        return tuple(
            Point(number, first.difference.group, _text(first), entries)
            for number, (first, entries) in enumerate(firsts, 1)
        )

    def cells(self, at: int) -> list[str]:
        """A file's row under `HEADERS`."""
        file = self.files[at]
        tally = map(str, file.tally.values()) if isinstance(file, Report) else [""] * 3
        return [file.new, result_of(file), *tally]

    def where(self, at: int) -> str:
        """The numbers of the points in which a file differs, its guesses, or why it is unread."""
        if isinstance(file := self.files[at], Unread):
            return file.error
        numbers = (str(point.number) for point in self.points if at in point.entries)
        return ", ".join(numbers) or self.doubts(at)

    def doubts(self, at: int) -> str:
        """What a file without a difference was guessed to mean, which a teacher must judge."""
        file = self.files[at]
        if isinstance(file, Unread) or file.entries or not file.outcome.doubts:
            return ""
        return f"Guessed: {listing(map(match_text, file.outcome.doubts), most=_MOST_GUESSES)}"

    @cached_property
    def stems(self) -> tuple[str, ...]:
        """For each file, a name for its page that no other has, even where case is ignored."""
        taken, stems = {"index"}, []
        for file in self.files:
            stem = plain = re.sub(r"[^\w.-]+", "_", file.new).strip("._")[-60:] or "file"
            number = 1
            while stem.casefold() in taken:
                stem = f"{plain}-{(number := number + 1)}"
            taken.add(stem.casefold())
            stems.append(stem)
        return tuple(stems)


def result_of(file: Report | Unread) -> str:
    """A file's verdict in a word or two."""
    return _RESULTS[file.outcome.verdict] if isinstance(file, Report) else "not read"


def _text(entry: Entry) -> str:
    group = entry.difference.group
    return entry.title if group == "structure" else f"{entry.title} Newly {group}."


def _key(entry: Entry) -> tuple[str, ...]:
    """What is equal where two files differ in the same way, whatever they call things.

    A rule that they lack has the old schema's id, and an example that they forbid has its words.
    """
    difference = entry.difference
    if difference.group == "allowed" and difference.constraints:
        return "allowed", *difference.constraints
    shown = difference.shown
    return difference.group, shown.id if shown else "", entry.title
