"""Questions of a review as one web page that needs no other file and no network."""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import sha256
from itertools import count
from typing import TYPE_CHECKING, Any

from ormcore.document import Document
from ormcore.export.templates import render
from ormcore.progress import Progress, silent
from ormcore.review.answering import takes_a_limit
from ormcore.review.exchange.answers_file import FORMAT_KEY, MOST, VERSION
from ormcore.review.exchange.contents import Contents, Selection
from ormcore.review.exchange.doubts import doubts_among
from ormcore.review.exchange.follow_ups import Step
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.verdicts import memberships
from ormcore.review.wording.asking import limit_text
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import quantity_of

if TYPE_CHECKING:
    from ormcore.review.rows.evidence import RowEvidence

_LIKELIEST = Selection()


def question_page(
    document: Document,
    selection: Selection = _LIKELIEST,
    progress: Progress = silent,
    rows: RowEvidence | None = None,
) -> str:
    """The HTML of the page."""
    schema, hidden = document.schema, selection.hide_schema
    contents = Contents(document, selection, progress, rows)
    cards = [card for sheet in contents.sheets for card in sheet.cards]
    told = _by_id(shown for sheet in contents.sheets for shown in sheet.told)
    exhibits = told | _by_id(shown for card in cards for shown in card.exhibits)
    questions = {key: _named(contents, shown) for key, shown in exhibits.items()}
    for card in cards:
        for shown, label in zip(card.exhibits, card.labels, strict=False):
            questions[shown.id]["asked"] |= {"question": card.plain.text, "table": label}
    if told and not hidden:
        for key, shown in exhibits.items():
            questions[key] |= {"allowed": shown.allowed, "doubts": {}} | _instance(schema, shown)
        doubts = doubts_among(schema, [*exhibits.values()], [*told.values()], progress)
        for marked, other, clash in doubts:
            questions[marked.id]["doubts"][other.id] = clash.whole or clash.parts

    def following(parents: Iterable[Exhibit]) -> list[Exhibit]:
        steps = (s for shown in parents for s in contents.follow_ups.get(shown.id, {}).values())
        return [*_by_id(shown for step in steps for shown in step.exhibits()).values()]

    for shown in following(exhibits.values()):
        if shown.id not in exhibits:
            questions[shown.id] = _named(contents, shown)
            questions[shown.id]["asked"] |= {"follow_up": True, "as_shown": shown.as_shown}
    for key, steps in contents.follow_ups.items():
        questions[key]["steps"] = {"\n".join(t): _step(s, hidden) for t, s in steps.items()}
    asked = sorted((key, hidden or shown.allowed) for key, shown in exhibits.items())
    whole = (steps.get(()) for steps in contents.follow_ups.values())
    return render(
        "exchange/page.html",
        title=f"Questions about {schema.name}" if schema.name else "Questions",
        sheets=contents.sheets,
        hide_schema=hidden,
        plain=contents.plain,
        following=following,
        number=count(1).__next__,
        first_follow_ups={step.shown.id for step in whole if step and step.shown},
        limited={
            key: limit_text(schema, shown.situation.subjects)
            for key, shown in exhibits.items()
            if _takes_a_limit(schema, shown, hidden)
        },
        data={
            "header": {FORMAT_KEY: VERSION, "model": schema.name},
            "pageId": sha256(repr((schema.name, hidden, asked)).encode()).hexdigest()[:16],
            "most": MOST,
            "questions": questions,
        },
    )


def _by_id(exhibits: Iterable[Exhibit]) -> dict[str, Exhibit]:
    found: dict[str, Exhibit] = {}
    for shown in exhibits:
        found.setdefault(shown.id, shown)
    return found


def _takes_a_limit(schema: Schema, shown: Exhibit, hidden: bool) -> bool:
    """With the schema hidden, the want of a field must not tell that there is a limit already."""
    if hidden and shown.situation.kind == "repeat" and len(shown.situation.roles) == 1:
        return shown.question.case is not None
    return takes_a_limit(schema, shown)


def _named(contents: Contents, shown: Exhibit) -> dict[str, Any]:
    """The fields by which an answers file names a question, and those by which version 1 did."""
    (kind, detail), question = shown.situation.spelling, shown.question
    return {
        "asked": {
            "situation": shown.situation.model_dump(mode="json"),
            "question": contents.plain(shown).text,
            "sentence": shown.full_text,
            "sheet": question.subject if question.pattern else "",
        },
        "version1": {"kind": kind, "subjects": shown.situation.subjects, "detail": detail},
    }


def _step(step: Step, hidden: bool) -> dict[str, Any]:
    """A rule's sentence can tell what else the schema says, so it is hidden with the schema."""
    if step.shown and step.yes and step.no:
        return {"id": step.shown.id, "yes": _step(step.yes, hidden), "no": _step(step.no, hidden)}
    return {"rule": step.rule} if step.rule and not hidden else {}


def _instance(schema: Schema, shown: Exhibit) -> dict[str, Any]:
    """For an example of one instance: what that is in and not in, and what each tick stands for."""
    if shown.situation.kind != "profile":
        return {}
    has, lacks = memberships(schema, shown.situation)
    parts = {part.id: quantity_of(schema, part.id) for part in shown.tickable}
    return {"instance": {"has": sorted(has), "lacks": sorted(lacks), "parts": parts}}
