"""The follow-up to "Can't happen": the same example with one thing changed."""

from collections.abc import Sequence
from dataclasses import replace

from ormcore.language.english import listing
from ormcore.review.questions.examples.exhibits import Example, Exhibit
from ormcore.schema.situation_kinds import Situation


def variant(
    situation: Situation, alternatives: Sequence[Exhibit], otherwise: str, changed: str | None
) -> Exhibit:
    """Some examples as one question, which is whether any of them can happen.

    `otherwise` says how they differ from the example that was refused, and `changed` is the role
    in whose values they differ.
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
        otherwise=otherwise,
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
