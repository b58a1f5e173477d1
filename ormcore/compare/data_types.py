"""Data types that differ, each shown by a value that only one of the two holds."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice

from ormcore.compare.results import OTHER, Difference, Edit
from ormcore.compare.rules import RuleCheck, value_places
from ormcore.compare.telling import example_of, in_a_fact, value_question
from ormcore.language.object_types import data_type_phrase
from ormcore.review.questions.question import Question
from ormcore.review.situations import owner_of
from ormcore.review.trials.objections import domain_sentence
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import OneValue
from ormcore.values.domains.data_types import canonical, data_type_of, max_length, span_of
from ormcore.values.domains.domain import domain_of, fits, restrictions
from ormcore.values.domains.points import point
from ormcore.values.domains.spans import Span
from ormcore.values.notation.numbers import Point
from ormcore.values.supply import gen_inst

_USUAL_VALUES = 40  # tried before the odd ones, and enough for most lists of values
_LONGEST_TEXT = 100_000
_LONGEST_SHOWN = 30


def check_data_types(check: RuleCheck) -> None:
    """Notes each value that the target of a check allows, and a data type of its source lacks."""
    source, target = check.way.source, check.way.target
    for subject in (each for each in source.object_types if each.kind == "value"):
        narrow = data_type_of(source, subject.id)
        for own, place in value_places(check.way, subject.id):
            player = target.types[target.player.get(place, place)]
            if player.kind == "value" and (wide := data_type_of(target, player.id)) != narrow:
                if wide.kind == "unspecified" and not wide.length and narrow.kind != "unspecified":
                    check.found.undecided.append(
                        f"{player.name} has no data type in the {check.side} schema. In the "
                        f"{OTHER[check.side]} one it is {data_type_phrase(narrow)}."
                    )
                elif (value := _value_beyond(target, place, narrow)) is not None:
                    check.found.differences += _differences(check, own, place, value)


def _differences(check: RuleCheck, own: str, place: str, value: str) -> list[Difference]:
    source, target, side = check.way.source, check.way.target, check.side
    narrow, wide = source.player.get(own, own), target.player.get(place, place)
    # The review asks about a value by a rule that refuses it. Any other value makes such a rule.
    other = next((each for each in _usual_values(target, place) if each != value), value + "0")
    refusal = ValueConstraint(id="", subject=place, ranges=(ValueRange(low=other, high=other),))
    question = Question(OneValue(subject=place, value=value), owner_of(target, place), refusal)
    found = example_of(target, side, in_a_fact(target, question) if value else [], check.progress)
    limit = max_length(data_type_of(source, narrow))
    if found and found.question and limit and len(value) > limit:
        text = value_question(target, place, value, f"longer than {limit:,} characters")
        found = replace(found, question=found.question._replace(text=text))
    if not found:
        phrases = [
            data_type_phrase(data_type_of(s, t)) for s, t in ((target, wide), (source, narrow))
        ]
        said = f"The data type of {target.name_of(wide)} is {phrases[0]} in the {side} schema, "
        found = Difference(f"{said}and {phrases[1]} in the {OTHER[side]} one.")
    edits = {
        side: Edit(data_type=(wide, source.types[narrow].data_type)),
        OTHER[side]: Edit(data_type=(narrow, target.types[wide].data_type)),
    }
    return [
        replace(
            _abridged(found, value),
            rule=domain_sentence(source, narrow),
            constraints=(f"domain:{narrow}",),
            subjects={side: (owner_of(target, place),), OTHER[side]: (owner_of(source, own),)},
            edits=edits if own == narrow else {},  # else the type has other roles, which agree
        )
    ]


def _abridged(found: Difference, value: str) -> Difference:
    """Nobody counts the letters of a long text."""
    if len(value) <= _LONGEST_SHOWN or found.question is None:
        return found
    short, asked = f"{value[:12]}… ({len(value):,} characters)", found.question
    rows = tuple(
        tuple(cell._replace(text=cell.text.replace(value, short)) for cell in row)
        for row in asked.rows
    )
    asked = asked._replace(text=asked.text.replace(value, short), rows=rows)
    return replace(found, sentence=found.sentence.replace(value, short), question=asked)


def _usual_values(schema: Schema, place: str) -> Iterator[str]:
    supply = gen_inst(schema, schema.player.get(place, place), restrictions(schema, place), None)
    return islice(supply, _USUAL_VALUES)


def _value_beyond(schema: Schema, place: str, narrow: DataType) -> str | None:
    """A value that a place allows and a data type lacks; empty if it is too long to write."""
    wide = data_type_of(schema, schema.player.get(place, place))
    domain, usual = domain_of(wide, restrictions(schema, place)), list(_usual_values(schema, place))
    odd: list[str] = [piece for piece in domain.pieces if isinstance(piece, str)]
    for piece in (piece for piece in domain.pieces if isinstance(piece, Span)):
        starts = [at for value in usual[:1] if (at := point(piece.line, value)) is not None]
        edges = _edges(piece, span_of(narrow), starts)
        odd += (piece.spell(at) for at in edges if piece.covers(at))
    if (limit := max_length(narrow)) and not span_of(wide):
        if limit >= _LONGEST_TEXT:
            return "" if (max_length(wide) or limit + 1) > limit and not domain.size else None
        word = next(iter(usual), "text")
        odd.append(word[:limit].ljust(limit + 1, "x"))
    values = (canonical(wide, value) for value in chain(usual, odd, ["text"]))
    return next((v for v in values if v and v in domain and not fits(narrow, v)), None)


def _edges(wide: Span, narrow: Span | None, usual: list[Point]) -> Iterator[Point]:
    """The points at which one span may leave another: past its ends, and between its steps."""
    stride = max(wide.step or 1, 1)
    ends = [end for end in (wide.low, wide.high) if end is not None]
    if narrow and narrow.line == wide.line:
        if narrow.high is not None:
            yield from (narrow.high, (narrow.high // stride + 1) * stride)
        if narrow.low is not None:
            yield from (narrow.low, (narrow.low // stride - 1) * stride)
        if narrow.step:
            fine = Fraction(narrow.step) / 10 if wide.line == "number" else narrow.step // 2
            for step in (5 * fine, fine, wide.step or fine):
                yield from (start + sign * step for start in (*usual, *ends) for sign in (1, -1))
    yield from ends
    if wide.line == "number":
        yield from (end + shift for end in ends for shift in (stride, -stride))
        yield from (sign * 10**digits for digits in range(0, 40, 3) for sign in (1, -1))
