"""The follow-up to "Can't happen": the same example with one thing changed, as a little table."""

from collections.abc import Sequence
from dataclasses import replace

from ormcore.checker.evidence import evidence
from ormcore.language.english import listing
from ormcore.language.readings import fact_phrase
from ormcore.review.questions.examples.exhibits import Example, Exhibit
from ormcore.review.wording.together import heading
from ormcore.schema.constraints import RoleSequence
from ormcore.schema.situation_kinds import Situation

NOTHING = "—"


def variant(
    situation: Situation, alternatives: Sequence[Exhibit], changed: str | None = None
) -> Exhibit:
    """Some examples as one question, which is whether any of them can happen.

    `changed` is the role in whose values they differ.
    """
    first, *others = alternatives
    sentence = first.full_text
    if others and changed:
        values = [_name_in(other.example, changed) for other in others if other.example]
        sentence += f" Or the same with {listing(values, 'or')}."
    else:
        sentence = " Or: ".join(shown.full_text for shown in alternatives)
    return replace(
        first,
        question=replace(first.question, situation=situation),
        sentence=sentence,
        table=(),
        rows=_rows(alternatives),
        alternatives=tuple(alternatives),
        as_shown=True,
    )


def _name_in(example: Example, role: str) -> str:
    fact, at = example.view.fact_of[role].id, example.view.position[role]
    return next(
        example.captions.term(row[at], example.view.player[role])
        for f, row in example.witness[0]
        if f == fact
    )


def _rows(alternatives: Sequence[Exhibit]) -> tuple[tuple[str, ...], ...]:
    first = alternatives[0]
    if first.parts:
        return _by_alternative(alternatives)
    if alternatives[1:]:  # a table of the first would pass for the whole question
        return ()
    two_routes = len(first.question.sequences) == 2 and not first.question.setting
    return _by_end(first) if two_routes else _by_fact(first)


def _by_fact(shown: Exhibit) -> tuple[tuple[str, ...], ...]:
    """The rows of the one fact type that an example is about; none if there are several."""
    example = shown.example
    assert example
    facts = {fact for fact, _ in example.witness[0]}
    if len(facts) != 1:
        return ()
    players = tuple(example.view.name_of(r.player) for r in example.view.facts[facts.pop()].roles)
    return players, *(
        tuple(example.captions[key].text for key in row) for _, row in example.witness[0]
    )


def _by_alternative(alternatives: Sequence[Exhibit]) -> tuple[tuple[str, ...], ...]:
    """A column for each part, and a row for each alternative."""
    first = alternatives[0]
    assert first.example
    view = first.example.view
    rows = [(view.name_of(first.question.subject), *(part.row[0] for part in first.parts))]
    for shown in alternatives:
        assert shown.example
        about = shown.example.told_keys[: 1 + (shown.situation.kind == "repeat")]
        names = listing(shown.example.captions[key].text for key in about)
        cells = (part.row[1] if part.holds else NOTHING for part in shown.parts)
        rows.append(("or " * (shown is not first) + names, *cells))
    return tuple(rows)


def _by_end(shown: Exhibit) -> tuple[tuple[str, ...], ...]:
    """A column for each of two routes, and a row for each instance at their ends."""
    example, routes = shown.example, shown.question.sequences
    assert example
    view, start = example.view, example.witness[1][0]
    ends = [
        [end for key, end in evidence(view, example.population, route) if key == start]
        for route in routes
    ]
    rows = [(view.name_of(view.player[routes[0].roles[1]]), *(_column(example, r) for r in routes))]
    for end in dict.fromkeys(
        key for reached in ends for key in reached if key in example.told_keys
    ):
        cells = (example.captions[start].text if end in reached else NOTHING for reached in ends)
        rows.append((example.captions[end].text, *cells))
    return tuple(rows)


def _column(example: Example, route: RoleSequence) -> str:
    """The fact type by which a route starts, read from its other end."""
    view, start = example.view, route.roles[0]
    onward = next(role for role in view.fact_of[start].role_ids if role != start)
    direct = route.roles[1] in view.fact_of[start].role_ids
    if direct:
        return heading(view, route.roles[1])
    return fact_phrase(view, view.fact_of[start].id, onward)
