"""The pattern of a question about one fact type or one constraint.

A pattern is a list of facts with variables for their instances, and of rows that must be missing.
Wherever it holds in a population, that population shows the situation.
"""

from ormcore.examples.repair.patterns import Absence, FixedValue, Pattern, steps_of
from ormcore.review.questions.kinds.boundaries import value_outside
from ormcore.review.questions.kinds.comparisons import ordered_values
from ormcore.review.questions.kinds.conditions import instance_pattern
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.shapes import SHAPES
from ormcore.review.situations import types_of
from ormcore.schema.constraints import PathStep, RoleSequence
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import ORDERS, OneValue

MOST_ROWS = 120  # an example with more is told in words alone


def pattern_of(view: Schema, question: Question) -> Pattern | None:
    """The facts to insert for a question; None if they are too many, or no values fit."""
    situation, subject = question.situation, question.situation.subjects[0]
    if situation.kind == "bounds":
        if (value := value_outside(view, situation.rule)) is None:
            return None
        situation = OneValue(subject=subject, value=value)
    elif situation.kind == "instance" or situation.kind == "twins" or situation.kind == "dangling":
        return instance_pattern(view, situation)
    if situation.kind in ("repeat", "several"):
        return Pattern(_two_rows(view, question))
    if situation.kind == "profile" and not situation.present:
        (player,) = types_of(view, situation)
        joins = [join_of(view, RoleSequence(roles=(role,))) for role in situation.absent]
        return Pattern((_member(player, 0),), tuple(Absence(join, (0,)) for join in joins))
    if (situation.kind == "count" or situation.kind == "size") and situation.count > MOST_ROWS:
        return None
    if subject in view.types:
        members = range(situation.count if situation.kind == "size" else 1)
        values = (FixedValue(0, subject, situation.value),) if situation.kind == "value" else ()
        return Pattern(tuple(_member(subject, number) for number in members), (), values)
    sides = question.sequences or (RoleSequence(roles=situation.subjects),)
    joins = [join_of(view, side) for side in sides]
    join, row = joins[0], tuple(range(len(joins[0].outputs)))
    match situation.kind:
        case "ring":
            return Pattern(steps_of((join, pair) for pair in SHAPES[situation.shape].pairs))
        case "profile" | "sequences" if situation.relation == "overlap":
            return Pattern(steps_of((side, row) for side in joins))
        case "profile" | "sequences" if situation.relation == "outside":
            return Pattern(steps_of([(join, row)]), (Absence(joins[1], row),))
        case "count":
            return Pattern(steps_of([(join, row)] * situation.count))
        case "size":
            return Pattern(steps_of((join, [number]) for number in range(situation.count)))
    chosen = [situation.value] if situation.kind == "value" else None
    if situation.kind == "comparison":
        chosen = ordered_values(view, situation.subjects, ORDERS[situation.order])
    fixed = map(FixedValue, row, (view.player[role] for role in situation.subjects), chosen or ())
    return Pattern(steps_of([(join, row)]), (), tuple(fixed)) if chosen else None


def _member(type_id: str, variable: int) -> PathStep:
    return PathStep(predicate=type_id, variables=(variable,))


def _two_rows(view: Schema, question: Question) -> tuple[PathStep, ...]:
    """Two rows of a fact type or of a join, which agree on the situation's roles."""
    situation, case = question.situation, question.case
    shared = situation.subjects if situation.kind == "repeat" else ()
    if case and case.fact in view.constraint:
        derived = derived_fact_type(view, view.constraint[case.fact])
        assert derived is not None
        roles, join = derived.roles, derived.join
    else:
        sequence = question.sequences[0] if question.sequences else None
        sequence = sequence or RoleSequence(roles=view.fact_of[situation.subjects[0]].role_ids)
        roles, join = sequence.roles, join_of(view, sequence)
    second = [at if role in shared else at + len(roles) for at, role in enumerate(roles)]
    steps = steps_of([(join, range(len(roles))), (join, second)])
    return steps * 2 if len(steps) == 1 else steps
