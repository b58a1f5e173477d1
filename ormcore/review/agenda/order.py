"""The agenda: the open questions of a whole schema, the likeliest faults first."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from ormcore.caching import cached_property
from ormcore.document import Answer, Document, RowCounts, RuleCounts
from ormcore.progress import Progress, silent
from ormcore.relational.stored import mapping_of
from ormcore.review.agenda.columns import situation_against
from ormcore.review.agenda.entries import Entry, Member, Opening, Tally
from ormcore.review.agenda.proposing import proposed
from ormcore.review.agenda.topics import (
    SheetTopic,
    Split,
    Topic,
    members_of,
    only,
    split_by_answers,
    suspects_of,
)
from ormcore.review.questions.placement import subjects_by_sheet
from ormcore.review.questions.question import Question
from ormcore.review.ranking.order import OPENING, ranked
from ormcore.review.ranking.suspects import Suspect
from ormcore.review.sheets import Review
from ormcore.review.wording.asking import across_tables, question_text
from ormcore.review.wording.plain import plain_question
from ormcore.schema.situation_kinds import Situation
from ormcore.tables.grid import Grid

if TYPE_CHECKING:
    from ormcore.review.rows.evidence import RowEvidence

_BEYOND_COLUMNS = 1  # questions a table from the sheets, after the rules on columns


class Agenda:
    """The entries of a document. An example is built only when its entry is taken.

    `sheets` keeps to some types. `everything` adds the unlikely questions, and those on the rules
    that the schema has. Examples are in the instances of `grid` where they can be.

    What `rows` plainly show is not asked. Without them, the counts that the document kept decide.
    """

    def __init__(
        self,
        document: Document,
        everything: bool = False,
        sheets: Collection[str] = (),
        progress: Progress = silent,
        grid: Grid | None = None,
        rows: RowEvidence | None = None,
    ) -> None:
        self._document, self._schema, self._progress = document, document.schema, progress
        self._everything, self._sheets = everything, sheets
        self._mapping, self._rows = mapping_of(document), rows
        self._tables = rows.mapping if rows else self._mapping  # those that suspects are about
        self._stand_ins = rows.stand_ins if rows else {}
        self._kept = {each.rule: each for each in document.data.counts} if document.data else {}
        self._shown: dict[Situation, Member] = {}  # what the rows have answered so far
        self._review = Review(document, grid, progress=progress)
        self._verdicts = self._review.verdicts

    def __iter__(self) -> Iterator[Entry]:
        asked: set[Situation] = set()
        for suspect in self._chosen(self._rows.occurring) if self._rows else ():
            self._open_members(suspect, asked)
        waiting = self._chosen(self._split.waiting)
        answers = [(s, not can) for s, can in self._split.done if can is not None]
        if self._mapping is None:  # what rows suggest takes its place among the other questions
            topics = self._sheet_topics(waiting, answers)
            yield from filter(None, (self._entry(topic, asked) for topic in topics))
            return
        yield from filter(None, (self._entry(each, asked) for each in ranked(waiting, answers)))
        tables = len(self._sheets or self._mapping.tables)
        left = max(_BEYOND_COLUMNS * tables, OPENING - len(asked)) - len(self._answered_sheets)
        # Listing the sheets is slow, so the first questions on tables do not wait for it.
        for topic in self._sheet_topics([], []) if left > 0 or self._everything else ():
            before = len(asked)
            if entry := self._entry(topic, asked):
                yield entry
            left -= len(asked) - before  # one that the rows answer is not replaced
            if left <= 0 and not self._everything:
                return

    def answers_of_rows(self) -> list[Answer]:
        """The answers that rows have given in place of the entries that were taken so far."""
        return [
            Answer(
                situation=situation,
                can_happen=True,
                sentence=question_text(self._schema, member.question),
                sheet=member.sheet,
                counts=member.evidence.counts,
            )
            for situation, member in self._shown.items()
            if member.evidence
        ]

    @property
    def counts(self) -> tuple[RuleCounts, ...]:
        """The same answers as a document keeps them."""
        counted = ((member.id, member.evidence) for member in self._shown.values())
        return tuple(RuleCounts(rule=name, **dict(t.counts)) for name, t in counted if t)

    @property
    def answered(self) -> int:
        """How many entries have an answer."""
        return len(self._split.done) + len(self._answered_sheets)

    @cached_property
    def _split(self) -> Split:
        if self._tables is None:
            return Split([], [], set())
        found = self._rows.suspects if self._rows else suspects_of(self._tables)
        return split_by_answers(self._tables, found, self._verdicts, self._stand_ins)

    @cached_property
    def _answered_sheets(self) -> dict[Situation, bool | None]:
        """The verdicts on other questions than those about suspects, and than follow-ups."""
        covered = self._split.situations
        return {
            situation: answer.can_happen
            for situation, answer in self._verdicts.by_situation.items()
            if not answer.with_the_rest and situation.kind != "variant" and situation not in covered
        }

    def _chosen(self, suspects: list[Suspect]) -> list[Suspect]:
        """Some suspects, in the tables of the chosen sheets."""
        if not (self._sheets and self._tables):
            return suspects
        tables = {key for key, model in self._tables.tables.items() if model.id in self._sheets}
        kept = ((s, [rule.table in tables for rule in s.rules]) for s in suspects)
        return [only(suspect, flags) for suspect, flags in kept if any(flags)]

    def _sheet_topics(
        self, suspects: list[Suspect], answered: list[tuple[Suspect, bool]]
    ) -> Iterator[Topic]:
        """The questions of the sheets, in one order with some suspects."""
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
        taken: set[Situation | None] = {*self._verdicts.by_situation}
        if tables := self._tables:
            taken.update(situation_against(tables, rule) for s in suspects for rule in s.rules)
        waiting = [topic for situation, topic in listed.items() if situation not in taken]
        likely: list[Topic] = [*suspects, *(t for t in waiting if self._is_likely(t.question))]
        yield from ranked(likely, [*answered, *answers])
        if self._everything:
            yield from (topic for topic in waiting if not self._is_likely(topic.question))

    def _is_likely(self, question: Question) -> bool:
        """The lines of a sheet tell what the schema says, and suspects ask about single columns."""
        return question.likely and not question.rule and not (self._mapping and question.case)

    def _entry(self, topic: Topic, asked: set[Situation]) -> Entry | None:
        schema, mapping = self._schema, self._mapping
        members = self._open_members(topic, asked)
        while members and not (shown := self._review.example_for(members[0].question)):
            del members[0]
        if not members or not shown or not (shown.allowed or self._everything):
            return None
        asked.update(member.question.situation for member in members)
        plain = plain_question(schema, shown)
        if members[1:]:
            plain = plain._replace(text=across_tables(schema, [m.question for m in members]))
        if shown.allowed and (members[0].columns or not shown.prompt):
            for at, member in enumerate(members):
                counts = member.evidence.counts if member.evidence else None
                proposes = proposed(schema, mapping, member.question, counts)
                members[at] = member._replace(proposes=proposes)
        return Entry(plain, shown, tuple(members))

    def _open_members(self, topic: Topic, asked: set[Situation]) -> list[Member]:
        """Those that nobody has answered. What the rows answer is noted, and counts as asked."""
        members, mapping = [], self._mapping if isinstance(topic, SheetTopic) else self._tables
        for member in members_of(self._schema, mapping, topic):
            question, situation = member.question, member.question.situation
            if stand_in := self._stand_ins.get(situation):
                question = replace(question, stand_in=stand_in)
            if (
                situation in asked
                or self._verdicts.answer_to(question)
                or self._verdicts.settles(situation)
            ):
                continue
            member = member._replace(question=question, evidence=self._tally(question))
            if member.evidence and member.evidence.occurs and not question.rule:
                self._shown[situation] = member
                asked.add(situation)
            else:
                members.append(member)
        return members

    def _tally(self, question: Question) -> Tally | None:
        if self._rows:
            return self._rows.tally(question)
        kept = self._kept.get(question.situation.id) if self._kept else None
        return Tally(RowCounts(**kept.model_dump(exclude={"rule"}))) if kept else None


def opening(
    document: Document,
    count: int = OPENING,
    everything: bool = False,
    sheets: Collection[str] = (),
    progress: Progress = silent,
    grid: Grid | None = None,
    rows: RowEvidence | None = None,
) -> Opening:
    """The first open entries of a document's agenda."""
    agenda = Agenda(document, everything, sheets, progress, grid, rows)
    entries = tuple(islice(agenda, count + 1))
    found = Opening(entries[:count], agenda.answered, len(entries) > count)
    return found._replace(counts=agenda.counts, notes=rows.notes) if rows else found
