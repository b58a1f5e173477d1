"""A topic is an entry of the agenda before it has an example: all that it takes to rank it."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.table_rules import Rule
from ormcore.review.agenda.columns import open_questions, situation_against
from ormcore.review.agenda.entries import Member
from ormcore.review.questions.placement import sheet_for
from ormcore.review.questions.question import Question, StandIn
from ormcore.review.ranking.scoring import likelihood
from ormcore.review.ranking.suspects import Suspect, suspects
from ormcore.review.verdicts import Verdicts
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation

_last: list[tuple[Mapping, list[Suspect]]] = []


@dataclass(frozen=True)
class SheetTopic:
    """A question from the sheet of a type."""

    question: Question
    sheet: str

    @property
    def kind(self) -> str:
        return self.question.situation.spelling[0]

    @property
    def features(self) -> frozenset[str]:
        return self.question.features

    @property
    def likelihoods(self) -> tuple[float, ...]:
        return (likelihood("question", self.features),)

    @property
    def subject(self) -> Hashable:
        return self.question.situation


Topic = Suspect | SheetTopic


def suspects_of(mapping: Mapping) -> list[Suspect]:
    """The suspects of some tables. The last are kept, since no answer changes them."""
    if not _last or _last[0][0] is not mapping:
        _last[:] = [(mapping, suspects(mapping.catalog))]
    return _last[0][1]


def members_of(schema: Schema, mapping: Mapping | None, topic: Topic) -> Iterator[Member]:
    """The members of a topic that the schema leaves open, without their proposals."""
    names = Counter(m.table.name.text for m in (mapping.tables.values() if mapping else ()))
    if isinstance(topic, SheetTopic):
        model = mapping.entities.get(topic.sheet) if mapping else None
        label = _label(model, names) if model else schema.name_of(topic.sheet)
        yield Member(topic.question, topic.sheet, label, topic.question.why)
        return
    assert mapping
    for rule, why, likely in zip(topic.rules, topic.reasons, topic.likelihoods, strict=True):
        model, situation = mapping.tables[rule.table], situation_against(mapping, rule)
        columns = tuple(model.table.columns[name].name.text for name in rule.columns)
        for question in open_questions(schema, model.id, situation) if situation else ():
            sheet = model.id if model.id in schema.types else sheet_for(schema, question.situation)
            yield Member(question, sheet, _label(model, names), why, columns, likelihood=likely)


def _label(model: TableModel, names: Counter[str]) -> str:
    """The name of a table, with its schema if another table has that name too."""
    name = model.table.name
    return name.sql if names[name.text] > 1 else name.text


class Split(NamedTuple):
    """Suspects, by whether they have been answered."""

    waiting: list[Suspect]  # each with its unanswered rules alone
    done: list[tuple[Suspect, bool | None]]  # with whether it can happen
    situations: set[Situation]  # those of the answered rules


def split_by_answers(
    mapping: Mapping,
    found: list[Suspect],
    verdicts: Verdicts,
    stand_ins: dict[Situation, StandIn],
) -> Split:
    places = (place for situation in verdicts.by_situation for place in situation.subjects)
    touched = {mapping.roles[place].table for place in places if place in mapping.roles}

    def answered(rule: Rule) -> Situation | None:
        situation = situation_against(mapping, rule) if rule.table in touched else None
        if situation in stand_ins and situation not in verdicts.by_situation:
            situation = stand_ins[situation].situation
        return situation if situation in verdicts.by_situation else None

    split = Split([], [], set())
    for suspect in found:
        situations = list(map(answered, suspect.rules))
        is_open = [situation is None for situation in situations]
        answers = [verdicts.by_situation[situation] for situation in situations if situation]
        split.done.extend([(suspect, a.can_happen) for a in answers if not a.with_the_rest][:1])
        split.situations.update(answer.situation for answer in answers)
        if all(is_open):
            split.waiting.append(suspect)
        elif any(is_open):
            split.waiting.append(only(suspect, is_open))
    return split


def only(suspect: Suspect, kept: list[bool]) -> Suspect:
    """A suspect in some of its tables."""
    return replace(
        suspect,
        rules=tuple(compress(suspect.rules, kept)),
        likelihoods=tuple(compress(suspect.likelihoods, kept)),
        reasons=tuple(compress(suspect.reasons, kept)),
    )
