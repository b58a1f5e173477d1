"""The constraints that "Can't happen" may mean, and the examples that tell them apart."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ormcore.examples.repair.patterns import steps_of
from ormcore.review.questions.kinds.comparisons import comparison_question
from ormcore.review.questions.kinds.profiles import profile_question
from ormcore.review.questions.kinds.routes import only_first
from ormcore.review.questions.kinds.same_values import same_values_question
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.forbidding import start_of, weakest_rule
from ormcore.review.questions.rules.shapes import SHAPES, forbids
from ormcore.review.situations import profile_of, relation_in, ring_shape, types_of
from ormcore.schema.constraints import (
    Constraint,
    JoinPath,
    Mandatory,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
)
from ormcore.schema.constraints.operators import operator_for
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import ORDERS, Profile, ShapeName


class Candidate(NamedTuple):
    """A constraint that forbids a situation, and what it forbids besides."""

    rule: Constraint
    checks: tuple[Question, ...] = ()  # it is right if none of these can happen
    assumes: tuple[Question, ...] = ()  # it is wrong if one of these can, but they are not asked


def narrowed(schema: Schema, question: Question, ticked: Collection[str]) -> Question | None:
    """The question about just the ticked parts; None if those alone make no situation."""
    parts = [part for part in question.parts if part in ticked]
    if question.pattern is None or not parts:
        return None
    if question.situation.kind == "comparison":
        order = question.situation.order
        return comparison_question(schema, question.subject, parts, order) if parts[1:] else None
    if question.situation.kind == "repeat":
        telling = any(schema.fact_of[role].roles[1:] for role in parts)
        return same_values_question(schema, question.subject, parts) if telling else None
    played = question.parts[: len(question.parts) - len(question.pattern.absences)]
    absent = tuple(part for part in parts if part not in played)
    present = tuple(part for part in parts if part in played) or played
    smaller = profile_question(schema, question.subject, Profile.of(present, absent))
    return smaller if absent or smaller.situation.subjects[1:] else None


def candidates(schema: Schema, question: Question) -> Iterator[Candidate]:
    """The constraints that would forbid a situation, in the order in which to try them."""
    situation = question.situation
    if question.pattern is None:
        if rule := weakest_rule(schema, question):
            yield Candidate(rule, _smaller_shapes(question))
    elif question.sequences:
        yield from _for_routes(schema, question)
    elif situation.kind == "repeat":
        yield Candidate(Uniqueness(id="", roles=question.parts))
    elif situation.kind == "comparison":
        operator = operator_for({-1, 0, 1} - {ORDERS[situation.order]})
        for pair in combinations(situation.subjects, 2):
            check = comparison_question(schema, question.subject, pair, situation.order)
            if check and operator:
                yield Candidate(ValueComparison(id="", roles=pair, operator=operator), (check,))
    elif profile := profile_of(situation):
        place = {role: at for at, role in enumerate(schema.player)}
        ordered = profile.sorted(place.__getitem__)
        present, absent = ordered.present, ordered.absent
        if absent:
            yield from _for_missing(schema, present, absent)
        else:
            yield from _for_clashing(schema, present, question.parts)


def _smaller_shapes(question: Question) -> tuple[Question, ...]:
    """The loop and the mutual pair, where the property against a larger shape forbids them too."""
    situation = question.situation
    if situation.kind != "ring":
        return ()
    kind = SHAPES[situation.shape].forbidden_by
    smaller: tuple[ShapeName, ...] = ("loop", "mutual")
    return tuple(
        Question(ring_shape(situation.roles, shape), question.subject, sequences=question.sequences)
        for shape in smaller
        if forbids([kind], shape)
    )


def _for_routes(schema: Schema, question: Question) -> Iterator[Candidate]:
    first, second = question.sequences
    if (relation := relation_in(question.situation)) != "disagree":
        kind = "exclusion" if relation == "overlap" else "subset"
        yield Candidate(SetComparison(id="", kind=kind, sequences=(first, second)))
        return
    check = only_first(schema, question.subject, start_of(schema, first), start_of(schema, second))
    yield Candidate(SetComparison(id="", kind="subset", sequences=(first, second)), (check,))
    yield Candidate(where_both(schema, first, second))


def where_both(schema: Schema, first: RoleSequence, second: RoleSequence) -> SetComparison:
    """The rule that a second route, if it leads anywhere, leads wherever the first does."""
    steps = steps_of([(join_of(schema, first), (0, 1)), (join_of(schema, second), (0, 2))])
    joined = first.but(path=JoinPath(steps=steps, outputs=(0, 1)))
    return SetComparison(id="", kind="subset", sequences=(joined, second))


def _check(schema: Schema, present: Sequence[str], absent: Sequence[str] = ()) -> Question:
    profile = Profile.of(tuple(present), tuple(absent))
    narrowest = max(types_of(schema, profile), key=lambda type_id: len(schema.lineage(type_id)))
    return profile_question(schema, narrowest, profile)


def _compare(kind: str, *sides: RoleSequence | str) -> SetComparison:
    sequences = (RoleSequence(roles=(side,)) if isinstance(side, str) else side for side in sides)
    return SetComparison.model_validate({"id": "", "kind": kind, "sequences": tuple(sequences)})


def _all_of(schema: Schema, roles: Sequence[str]) -> RoleSequence:
    """The instances that play all of some roles."""
    joins = (join_of(schema, RoleSequence(roles=(role,))) for role in roles)
    path = JoinPath(steps=steps_of((join, [0]) for join in joins), outputs=(0,))
    return RoleSequence(roles=(roles[0],), path=path)


def _for_clashing(
    schema: Schema, present: Sequence[str], ticked: Sequence[str]
) -> Iterator[Candidate]:
    """No two of the ticked roles, or else not a certain pair, or else not all at once."""
    if len(present) == 2:
        yield Candidate(_compare("exclusion", *present))
        return
    pairs = {pair: _check(schema, pair) for pair in combinations(ticked, 2)}
    if len(pairs) > 1:
        *others, last = pairs.values()
        yield Candidate(_compare("exclusion", *ticked), (last,), tuple(others))
    for pair, check in reversed(pairs.items()):
        yield Candidate(_compare("exclusion", *pair), (check,))
    yield Candidate(_compare("exclusion", _all_of(schema, present[:-1]), present[-1]))


def _for_missing(
    schema: Schema, present: Sequence[str], absent: Sequence[str]
) -> Iterator[Candidate]:
    """One of the missing roles is always played, or else one goes with a role that is."""
    if (len(absent) > 1 or not present) and types_of(schema, Profile.of((), tuple(absent))):
        yield Candidate(Mandatory(id="", roles=tuple(absent)), (_check(schema, (), absent),))
    for missing in absent:
        for role in present:
            arrow = schema.subtyping.get(role)
            rule: Constraint = _compare("subset", role, missing)
            if arrow and arrow.subtype == schema.player[missing]:
                rule = Mandatory(id="", roles=(missing,))
            yield Candidate(rule, (_check(schema, [role], [missing]),))
    if len(absent) == 1 and len(present) > 1:
        yield Candidate(_compare("subset", _all_of(schema, present), absent[0]))
