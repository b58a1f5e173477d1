"""Imported answers held against the schema and each other, with the edits that would follow."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Literal, NamedTuple

from ormcore.document import Document
from ormcore.grid_edits import with_schema
from ormcore.language.english import listing
from ormcore.progress import Progress, silent
from ormcore.review.agenda.entries import Outcome
from ormcore.review.agenda.outcomes import outcome_of
from ormcore.review.answering import answered, takes_a_limit
from ormcore.review.answers import answers_by_situation, contradictions, with_answer
from ormcore.review.exchange.claims import Claim, credited, with_claims
from ormcore.review.fixes.changes import edit_sentence
from ormcore.review.fixes.proposals import respond, with_limit
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.sheets import Review
from ormcore.review.situations import applies
from ormcore.review.wording.plain import PlainQuestion, plain_question
from ormcore.schema.situation_kinds import Situation

PointKind = Literal["people", "schema", "comment", "open", "outdated"]
_NOT_MY_REASON = "That is not my reason"
_NO_RULE = "Keep the answer for this example alone, without a rule."


class Option(NamedTuple):
    """A way to deal with a point, and the document that it leads to."""

    button: str
    text: str
    document: Document
    decides: bool = True  # False where it only answers a further question
    asked: PlainQuestion | None = None  # that question, with its little table


@dataclass(frozen=True)
class OpenPoint:
    """A question whose answers need the modeller's attention.

    people: the answers differ. schema: they agree, but the schema says otherwise.
    comment: somebody wrote something. open: somebody was not sure, or accepted it against their
    own marks. outdated: what it is about has left the schema.
    """

    kind: PointKind
    claim: Claim
    remarks: tuple[str, ...] = ()
    options: tuple[Option, ...] = ()
    other_reason: Option | None = None  # keeps a "Can't happen" without any of those rules
    alike: tuple[Claim, ...] = ()  # the same answer for other tables, which its options cover too

    @property
    def claims(self) -> tuple[Claim, ...]:
        return self.claim, *self.alike


def points_of(
    document: Document, claims: Sequence[Claim], progress: Progress = silent
) -> list[OpenPoint]:
    """The points among claims that the document holds. One that simply agrees makes none."""
    live = [claim for claim in claims if applies(document.schema, claim.situation)]
    undisputed = with_claims(replace(document, answers=()), live)
    progress("Comparing the answers with the schema")
    against = {found.answer: found.message for found in contradictions(undisputed)}
    said = answers_by_situation(undisputed)
    # An answer can take its own question off a sheet, so look first where there are none.
    reviews = [Review(each, progress=progress) for each in (Document(document.schema), document)]

    def example(claim: Claim) -> Exhibit | None:
        found = (review.exhibit_of(claim.situation, claim.sheet) for review in reviews)
        return next(filter(None, found), None)

    refused = (c for c in live if c.verdicts == [False] and said[c.situation] in against)
    in_tables = ((claim, shown) for claim in refused if claim.table and (shown := example(claim)))
    points = list(_across_tables(document, in_tables, progress))
    covered = {claim.situation for point in points for claim in point.claims}
    for claim in (claim for claim in claims if claim.situation not in covered):
        progress("Working out the edits")
        if not applies(document.schema, claim.situation):
            points.append(OpenPoint("outdated", claim))
        elif claim.is_blank:
            points.append(OpenPoint("open", claim))
        elif len(claim.verdicts) > 1:
            points.append(_point("people", document, claim, example(claim)))
        elif said[claim.situation] in against:
            point = _point("schema", document, claim, example(claim))
            points.append(
                replace(point, remarks=point.remarks or (against[said[claim.situation]],))
            )
        elif (
            _limits(claim) and (point := _point("schema", document, claim, example(claim))).options
        ):
            points.append(point)
        elif any(a.comment or a.at_most or a.has_another_reason for _, a, _ in claim.opinions):
            points.append(OpenPoint("comment", claim))
    return points


def _across_tables(
    document: Document, refused: Iterable[tuple[Claim, Exhibit]], progress: Progress
) -> Iterator[OpenPoint]:
    """One point for each question that got "Can't happen" for several tables at once."""
    saved = answers_by_situation(document)
    groups: dict[str, dict[Situation, tuple[Claim, Exhibit]]] = {}
    for claim, shown in refused:
        groups.setdefault(claim.question, {})[claim.situation] = claim, shown

    def outcome(members: list[tuple[Claim, Exhibit]]) -> Outcome:
        return outcome_of(document, ((s, False) for _, s in members), True, progress=progress)

    for group in groups.values():
        found = outcome([*group.values()])
        for unsettled in found.unsettled:  # each of these is a point of its own
            del group[unsettled.shown.situation]
        if len(group) < 2:
            continue
        found = outcome([*group.values()]) if found.unsettled else found
        answers = tuple(  # in the names of those who gave them
            saved.get(a.situation, a).but(as_shown=a.as_shown, narrowed_to=a.narrowed_to)
            for a in found.applied.answers
        )
        first, *alike = (claim for claim, _ in group.values())
        option = Option("Apply", "\n".join(found.edits), replace(found.applied, answers=answers))
        kept = reduce(_as_shown, (first, *alike), document)
        remark = f"For {listing(claim.table for claim in (first, *alike))}."
        other_reason = Option(_NOT_MY_REASON, _NO_RULE, kept)
        yield OpenPoint("schema", first, (remark,), (option,), other_reason, tuple(alike))


def _limits(claim: Claim) -> list[int]:
    return sorted({most for o in claim.behind(True) if (most := o.answer.at_most)})


def _point(kind: PointKind, before: Document, claim: Claim, exhibit: Exhibit | None) -> OpenPoint:
    found: list[str | Option] = []
    for verdict in claim.verdicts:
        document = _with_verdict(before, claim, verdict)
        ways = list(_ways(document, exhibit, claim, verdict)) if exhibit else []
        if kind == "people":
            side = "It can happen." if verdict else "It can't happen."
            ways = [w._replace(text=f"{side} {w.text}") for w in ways if isinstance(w, Option)]
            ways = ways or [Option("Choose", f"{side} The schema stays as it is.", document)]
        found += [_credited(way, before, claim, verdict) for way in ways]
    remarks = dict.fromkeys(way for way in found if isinstance(way, str) and way)
    options = {(way.button, way.text): way for way in found if isinstance(way, Option)}
    other_reason = None
    if exhibit and exhibit.allowed and False in claim.verdicts:
        kept = _as_shown(_with_verdict(before, claim, False), claim)
        signed = _credited(Option(_NOT_MY_REASON, _NO_RULE, kept), before, claim, False)
        other_reason = signed if isinstance(signed, Option) else None
    return OpenPoint(kind, claim, tuple(remarks), tuple(options.values()), other_reason)


def _credited(way: str | Option, before: Document, claim: Claim, verdict: bool) -> str | Option:
    """An option whose new answers are in the names of those whom it follows."""
    if isinstance(way, str):
        return way
    old = set(before.answers)
    theirs = [a for a in way.document.answers if a not in old]
    if not way.decides:  # the last is the modeller's, to the further question
        theirs = theirs[:-1]
    opinions = claim.behind(verdict)
    answers = (credited(a, opinions) if a in theirs else a for a in way.document.answers)
    return way._replace(document=replace(way.document, answers=tuple(answers)))


def _with_verdict(document: Document, claim: Claim, verdict: bool) -> Document:
    """The document in which a dispute has gone one way."""
    saved = answers_by_situation(document).get(claim.situation)
    if saved and saved.can_happen == verdict:
        return document
    said = claim.situation, verdict, claim.sentence
    as_shown = claim.situation.kind == "variant"
    return with_answer(document, *said, sheet=claim.sheet, as_shown=as_shown)


def _ways(
    document: Document, exhibit: Exhibit, claim: Claim, verdict: bool
) -> Iterator[str | Option]:
    """The remarks and the options that follow from one verdict."""
    for most in _limits(claim) if verdict and takes_a_limit(document.schema, exhibit) else ():
        limited = with_limit(document, exhibit, most)
        yield Option("Apply", edit_sentence(document.schema, limited.schema), limited)
    every_part = tuple(part.id for part in exhibit.tickable)
    given = dict.fromkeys(o.answer.ticked for o in claim.behind(verdict) if o.answer.ticked)
    for ticked in given or [every_part]:
        response = respond(document, exhibit, verdict, ticked)
        if not (response.proposals or response.deciding) and ticked != every_part:
            response = respond(document, exhibit, verdict, every_part)  # one tick is no clash
        narrower = response.exhibit.situation != exhibit.situation
        ticks = answered(document, response.exhibit, verdict) if narrower else document
        ticks = (
            _as_shown(ticks, claim) if response.exhibit.as_shown and response.proposals else ticks
        )
        if ticked != every_part and not verdict:
            yield f"Ticked: {listing(p.text for p in exhibit.tickable if p.id in ticked)}."
        yield "" if response.deciding else response.remark
        if further := response.deciding:
            asked = plain_question(document.schema, further)
            asked = asked if asked.rows else asked._replace(note=further.full_text)
            for button, can_happen in (("Can happen", True), ("Can't happen", False)):
                after = answered(ticks, further, can_happen)
                yield Option(button, asked.text, after, False, asked)
        for proposal in response.proposals:
            text = f"{proposal.sentence} {proposal.reach}".strip()
            crossed = claim.situation, response.exhibit.situation
            answers = tuple(
                a.but(narrowed_to=proposal.narrowed_to) if a.situation in crossed else a
                for a in ticks.answers
            )
            after = with_schema(replace(ticks, answers=answers), proposal.schema)
            yield Option("Apply", text, after)


def _as_shown(document: Document, claim: Claim) -> Document:
    """The document in which the answer on a claim is on its one example, in the same names."""
    answers = answers_by_situation(document)
    answers[claim.situation] = answers[claim.situation].but(as_shown=True)
    return replace(document, answers=tuple(answers.values()))
