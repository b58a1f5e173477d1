"""The open questions as plain data, for programs. Keys may be added, but none is ever changed."""

from __future__ import annotations

from collections.abc import Collection
from itertools import chain, count, islice
from typing import TYPE_CHECKING, Any

from ormcore.document import Answer, Document
from ormcore.progress import Progress, silent
from ormcore.relational.table_rules import KEY_KINDS, Rule
from ormcore.review.agenda.entries import Entry, Member, Proposed
from ormcore.review.agenda.lines import Summary
from ormcore.review.agenda.order import Agenda
from ormcore.review.questions.examples.exhibits import Example, told_population
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, label

if TYPE_CHECKING:
    from ormcore.data.sources.database import Database


def questions_as_data(
    document: Document,
    everything: bool = False,
    top: int | None = None,
    sheets: Collection[str] = (),
    progress: Progress = silent,
    database: Database | None = None,
) -> list[dict[str, Any]]:
    """The "questions" of `ormgrid questions --format json`."""
    rows = None
    if database:
        from ormcore.review.rows.evidence import RowEvidence  # few reviews need the code for rows

        rows = RowEvidence(document, database)
    entries = islice(Agenda(document, everything, sheets, progress, rows=rows), top)
    return [question_as_data(document.schema, entry) for entry in entries]


def answer_as_data(schema: Schema, answer: Answer) -> dict[str, Any]:
    """One of its "answered": a question that the rows have answered."""
    return {
        "id": answer.situation.id,
        "sheet": schema.name_of(answer.sheet),
        "question": answer.sentence,
        "evidence": answer.counts.model_dump() if answer.counts else None,
    }


def summary_as_data(told: Summary) -> dict[str, Any]:
    """One of its "sheets"."""
    return {
        "sheet": told.title,
        "lines": [
            {
                "fact": line.fact,
                "phrase": line.phrase,
                "how_many": line.how_many.words,
                "shared": line.shared.words or None,
            }
            for line in told.lines
        ],
        "rules": [{"constraint": r.constraint, "sentence": r.sentence} for r in told.rules],
    }


def question_as_data(schema: Schema, entry: Entry) -> dict[str, Any]:
    """One of its "questions"."""
    nothing: dict[str, Any] = {"instances": {}, "labels": {}, "captions": {}, "facts": {}}
    shown = entry.shown
    return {
        "id": shown.id,
        "sheet": schema.name_of(entry.members[0].sheet),
        "sentence": shown.sentence,
        "allowed": shown.allowed,
        "example": example_as_data(shown.example) if shown.example else nothing,
        "table": [list(row) for row in shown.table],
        "further": list(shown.further),
        "together": shown.together,
        "prompt": shown.prompt,
        "parts": [{"id": part.id, "text": part.text} for part in shown.tickable],
        "constraints": list(shown.constraints),
        "ask": entry.plain.as_data(),
        "why": entry.why,
        "members": [_member(schema, member) for member in entry.members],
        "proposes": [
            _proposed(member, each) for member in entry.members for each in member.proposes
        ],
    } | ({"evidence": entry.evidence} if entry.evidence else {})


def _member(schema: Schema, member: Member) -> dict[str, Any]:
    counted = {"evidence": member.evidence.counts.model_dump()} if member.evidence else {}
    return {"id": member.id, "sheet": schema.name_of(member.sheet)} | counted


def _proposed(member: Member, proposed: Proposed) -> dict[str, Any]:
    data: dict[str, Any] = {"sentence": proposed.sentence}
    if sql := proposed.sql:
        data |= {"kind": sql.kind, "table": sql.table, "columns": list(sql.columns)}
        data |= {"target": sql.target, "where": sql.where, "statement": sql.statement or None}
    elif member.evidence and isinstance(rule := member.evidence.rule, Rule):
        kind = "unique" if rule.kind in KEY_KINDS else rule.kind
        data["kind"] = kind if kind in ("unique", "not null", "foreign key") else "check"
        data |= {"table": member.label, "columns": list(member.columns)}
        data |= {"target": rule.target or None, "statement": None}
    if counts := proposed.evidence:
        data["evidence"] = counts.model_dump()
    return data


def example_as_data(example: Example, told: Population | None = None) -> dict[str, Any]:
    """The instances and facts of an example: those that its reader is told, unless given."""
    told = told or told_population(example)
    labels = _labels(example, told)
    return {
        "instances": {type_id: list(keys) for type_id, keys in told.instances.items()},
        "labels": labels,
        "captions": {key: example.captions[key].text for key in labels},
        "facts": {
            fact: {"roles": list(example.view.facts[fact].role_ids), "rows": [*map(list, rows)]}
            | ({"objects": list(told.objects[fact])} if fact in told.objects else {})
            for fact, rows in told.facts.items()
        },
    }


def _labels(example: Example, told: Population) -> dict[str, str]:
    """A label for each instance that no relative has, though subtypes may have their own ids."""
    view, labels, taken = example.view, dict[str, str](), set[tuple[str, str]]()
    for type_id, keys in told.instances.items():
        for key in (key for key in keys if key not in labels):
            own, family = label(view, example.population, key, type_id), view.family[type_id]
            names = chain([own], (f"{own} ({number})" for number in count(2)))
            labels[key] = next(name for name in names if (family, name) not in taken)
            taken.add((family, labels[key]))
    return labels
