"""The agenda: the open questions of a whole schema, the likeliest faults first."""

from collections.abc import Collection, Iterator
from itertools import islice

from ormcore.caching import cached_property
from ormcore.document import Document
from ormcore.progress import Progress, silent
from ormcore.relational.stored import mapping_of
from ormcore.review.agenda.entries import Entry, Opening
from ormcore.review.agenda.proposing import proposed
from ormcore.review.agenda.topics import (
    SheetTopic,
    Split,
    Topic,
    members_of,
    only,
    split_by_answers,
)
from ormcore.review.questions.placement import subjects_by_sheet
from ormcore.review.questions.question import Question
from ormcore.review.ranking.order import OPENING, ranked
from ormcore.review.ranking.suspects import Suspect
from ormcore.review.sheets import Review
from ormcore.review.wording.asking import across_tables
from ormcore.review.wording.plain import plain_question
from ormcore.schema.situation_kinds import Situation
from ormcore.tables.grid import Grid

_BEYOND_COLUMNS = 1  # questions a table from the sheets, after the rules on columns


class Agenda:
    """The entries of a document. An example is built only when its entry is taken.

    `sheets` keeps to some types. `everything` adds the unlikely questions, and those on the rules
    that the schema has. Examples are in the instances of `grid` where they can be.
    """

    def __init__(
        self,
        document: Document,
        everything: bool = False,
        sheets: Collection[str] = (),
        progress: Progress = silent,
        grid: Grid | None = None,
    ) -> None:
        self._document, self._schema, self._progress = document, document.schema, progress
        self._everything, self._sheets = everything, sheets
        self._mapping = mapping_of(document)
        self._review = Review(document, grid, progress=progress)
        self._verdicts = self._review.verdicts

    def __iter__(self) -> Iterator[Entry]:
        asked: set[Situation] = set()
        for suspect in self._suspects():
            if entry := self._entry(suspect, asked):
                yield entry
        # Listing the sheets is slow, so the first questions on tables do not wait for it.
        entries = filter(None, (self._entry(topic, asked) for topic in self._sheet_topics()))
        if self._mapping and not self._everything:
            tables = len(self._sheets or self._mapping.tables)
            most = max(_BEYOND_COLUMNS * tables, OPENING - len(asked)) - len(self._answered_sheets)
            yield from islice(entries, max(most, 0))
        else:
            yield from entries

    @property
    def answered(self) -> int:
        """How many entries have an answer."""
        return len(self._split.done) + len(self._answered_sheets)

    @cached_property
    def _split(self) -> Split:
        mapping = self._mapping
        return split_by_answers(mapping, self._verdicts) if mapping else Split([], [], set())

    @cached_property
    def _answered_sheets(self) -> dict[Situation, bool | None]:
        """The verdicts on other questions than those about suspects, and than follow-ups."""
        covered = self._split.situations
        return {
            situation: answer.can_happen
            for situation, answer in self._verdicts.by_situation.items()
            if not answer.with_the_rest and situation.kind != "variant" and situation not in covered
        }

    def _suspects(self) -> list[Suspect]:
        waiting, done, _ = self._split
        if self._sheets and self._mapping:
            tables = {k for k, model in self._mapping.tables.items() if model.id in self._sheets}
            kept = ((s, [rule.table in tables for rule in s.rules]) for s in waiting)
            waiting = [only(suspect, flags) for suspect, flags in kept if any(flags)]
        return ranked(waiting, [(s, not can) for s, can in done if can is not None])

    def _sheet_topics(self) -> Iterator[SheetTopic]:
        types = [
            t for t in subjects_by_sheet(self._schema) if not self._sheets or t in self._sheets
        ]
        listed: dict[Situation, SheetTopic] = {}
        questions = self._review.questions if self._everything else self._review.likely_faults
        for type_id in types:
            for question in questions(type_id):
                listed.setdefault(question.situation, SheetTopic(question, type_id))
        answers = [
            (listed.get(situation) or SheetTopic(Question(situation, ""), ""), not can_happen)
            for situation, can_happen in self._answered_sheets.items()
            if can_happen is not None
        ]
        waiting = [t for s, t in listed.items() if s not in self._verdicts.by_situation]
        yield from ranked([t for t in waiting if self._is_likely(t.question)], answers)
        if self._everything:
            yield from (topic for topic in waiting if not self._is_likely(topic.question))

    def _is_likely(self, question: Question) -> bool:
        """The lines of a sheet tell what the schema says, and suspects ask about single columns."""
        return question.likely and not question.rule and not (self._mapping and question.case)

    def _entry(self, topic: Topic, asked: set[Situation]) -> Entry | None:
        schema, mapping = self._schema, self._mapping
        members = [
            member
            for member in members_of(schema, mapping, topic)
            if member.question.situation not in asked
            and not self._verdicts.settles(member.question.situation)
        ]
        while members and not (shown := self._review.example_for(members[0].question)):
            del members[0]
        if not members or not shown or not (shown.allowed or self._everything):
            return None
        asked.update(member.question.situation for member in members)
        plain = plain_question(schema, shown)
        if members[1:]:
            plain = plain._replace(text=across_tables(schema, [m.question for m in members]))
        if shown.allowed and (members[0].columns or not shown.prompt):
            members = [m._replace(proposes=proposed(schema, mapping, m.question)) for m in members]
        return Entry(plain, shown, tuple(members))


def opening(
    document: Document,
    count: int = OPENING,
    everything: bool = False,
    sheets: Collection[str] = (),
    progress: Progress = silent,
    grid: Grid | None = None,
) -> Opening:
    """The first open entries of a document's agenda."""
    agenda = Agenda(document, everything, sheets, progress, grid)
    entries = tuple(islice(agenda, count + 1))
    return Opening(entries[:count], agenda.answered, len(entries) > count)
