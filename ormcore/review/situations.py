"""How situations correspond to the constraints, significant cases and elements of a schema."""

from collections.abc import Iterable
from typing import TypeGuard

from ormcore.document import Answer
from ormcore.schema.cases import Case
from ormcore.schema.constraints import JoinPath, Mandatory, RoleSequence, Uniqueness
from ormcore.schema.constraints.wellformedness import why_malformed
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import (
    Count,
    OnValues,
    Profile,
    Repeat,
    RingShape,
    SetRelation,
    Several,
    ShapeName,
    Situation,
    TwoSequences,
)
from ormcore.values.domains.domain import why_unreadable

IN_THE_DATA = "in the data: "  # starts the change of a variant that stands in for real values


def verdict_on_situation(answer: Answer) -> bool | None:
    """What an answer says of its whole situation: nothing, if it refuses only one example."""
    return None if answer.as_shown and not answer.can_happen else answer.can_happen


def repeat(roles: Iterable[str], route: str = "") -> Repeat:
    """Two rows that agree on some roles, given in any order."""
    return Repeat(roles=tuple(sorted(roles)), route=route)


def occurring(roles: Iterable[str], count: int) -> Count:
    """A combination that occurs so many times in some roles, given in any order."""
    return Count(roles=tuple(sorted(roles)), count=count)


def ring_shape(roles: Iterable[str], shape: ShapeName) -> RingShape:
    """A shape among the pairs of two roles, given in any order."""
    return RingShape(roles=tuple(sorted(roles)), shape=shape)


def unplayed(roles: Iterable[str]) -> Profile:
    """An instance that plays none of some roles, given in any order."""
    return Profile.of((), sorted(roles))


def route_of(*paths: JoinPath | None) -> str:
    """What tells a situation along join paths from others on the same roles."""
    return " ".join(step.predicate for path in paths if path for step in path.steps)


def repeat_of(rule: Uniqueness) -> Situation:
    """The situation that a uniqueness constraint forbids."""
    return repeat(rule.roles, route_of(rule.path))


def between(relation: SetRelation, first: RoleSequence, second: RoleSequence) -> Situation:
    """A row of one role sequence that is, or is not, in another. Single roles make a profile."""
    sides = [first, second]
    if relation == "overlap":
        sides.sort(key=lambda side: sorted(side.roles))
    one, other = zip(*sorted(zip(sides[0].roles, sides[1].roles, strict=True)), strict=True)
    route = route_of(*(side.path for side in sides))
    if len(one) == 1 and not route and relation != "disagree":
        return Profile.of(one + other) if relation == "overlap" else Profile.of(one, other)
    return TwoSequences(relation=relation, first=one, second=other, route=route)


def disagreement(schema: Schema, first: RoleSequence, second: RoleSequence) -> Situation:
    """Two routes from one instance that lead to different ones."""
    steps = (*join_of(schema, first).steps, *join_of(schema, second).steps)
    route = " ".join(sorted({step.predicate for step in steps}))
    return between("disagree", first, second).but(route=route)


def relation_in(situation: Situation) -> SetRelation | None:
    """How two role sequences, or two single roles, relate in a situation that is about two."""
    return (
        situation.relation if situation.kind == "sequences" or situation.kind == "profile" else None
    )


def profile_of(situation: Situation) -> Profile | None:
    """The situation itself, if it is about the roles that one instance plays."""
    return situation if situation.kind == "profile" else None


def is_absence(situation: Situation) -> bool:
    """Whether all that a situation says is that an instance plays none of some roles."""
    return situation.kind == "profile" and not situation.present


def turns_on_values(situation: Situation) -> TypeGuard[OnValues]:
    """Whether a situation is a condition, twins, a value out of bounds or a broken reference."""
    return situation.kind in ("instance", "twins", "bounds", "dangling")


def is_plain_repeat(situation: Situation) -> bool:
    """Whether a situation is two rows that agree, with no join path but the obvious one."""
    return situation.kind == "repeat" and not situation.route


def types_of(schema: Schema, profile: Profile) -> list[str]:
    """The types that an instance with a profile is surely of, though not yet their supertypes."""
    if not profile.present:
        player = schema.mandatory_player(Mandatory(id="", roles=profile.absent))
        return [player] if player else []
    arrows = schema.subtyping
    return [arrows[r].subtype if r in arrows else schema.player[r] for r in profile.present]


def situation_for(schema: Schema, case: Case) -> Situation:
    """The situation of a significant case."""
    if case.kind == "absent":
        return unplayed(case.roles)
    if case.kind != "repeat":
        return occurring(case.roles, case.count)
    if case.fact not in schema.facts:
        return repeat_of(narrower_external(schema, case))
    if case.roles:
        return repeat(case.roles)
    return Several(roles=tuple(sorted(schema.facts[case.fact].role_ids)))


def narrower_external(schema: Schema, case: Case) -> Uniqueness:
    """The constraint that forbids a case of a derived fact type. A unary still selects its rows."""
    wide = schema.constraint[case.fact]
    assert isinstance(wide, Uniqueness)
    kept = [
        at
        for at, role in enumerate(wide.roles)
        if role in case.roles or role not in schema.fact_of or not schema.fact_of[role].roles[1:]
    ]
    path = wide.path and wide.path.but(outputs=tuple(wide.path.outputs[at] for at in kept))
    return Uniqueness(id="", roles=tuple(wide.roles[at] for at in kept), path=path)


def case_for(schema: Schema, situation: Situation) -> Case | None:
    """The case that a situation amounts to, if it is about one fact type alone."""
    if not schema.is_internal(situation.subjects) or (
        situation.kind == "repeat" and situation.route
    ):
        return None
    fact = schema.fact_of[situation.subjects[0]]
    roles = tuple(role for role in fact.role_ids if role in situation.subjects)
    match situation.kind:
        case "repeat" if roles != fact.role_ids:
            return Case(fact.id, "repeat", roles)
        case "several":
            return Case(fact.id, "repeat", ())
        case "profile" if len(roles) == 1 and not situation.present:
            return Case(fact.id, "absent", roles)
        case "count":
            return Case(fact.id, "least", roles, situation.count)
    return None


def owner_of(schema: Schema, place: str) -> str:
    """The fact type of a role, the subtype of a subtyping, or else the object type itself."""
    if place in schema.subtyping:
        return schema.subtyping[place].subtype
    return schema.fact_of[place].id if place in schema.fact_of else place


def is_same_fact_twice(schema: Schema, situation: Situation) -> bool:
    """Whether a situation is one that no schema allows, since the facts of a type are a set."""
    internal = is_plain_repeat(situation) and schema.is_internal(situation.subjects)
    return internal and len(situation.subjects) == len(schema.fact_of[situation.subjects[0]].roles)


def applies(schema: Schema, situation: Situation) -> bool:
    """Whether all that a saved situation is about is still in the schema."""
    if situation.kind == "variant":
        return applies(schema, situation.of)
    if situation.kind == "unrecognised" or not situation.subjects:
        return False
    if not all(schema.fact_of[s].complete for s in situation.subjects if s in schema.fact_of):
        return False
    on_types = situation.kind in ("value", "size") or turns_on_values(situation)
    if not all(
        schema.player.get(s) or (on_types and s in schema.types) for s in situation.subjects
    ):
        return False
    if situation.kind == "dangling":
        on_roles = situation.roles and all(role in schema.roles for role in situation.roles)
        return bool(on_roles) and situation.target in schema.types
    if situation.kind == "instance" or situation.kind == "twins":
        rule = situation.rule
        return situation.about in schema.types and not why_malformed(schema, rule)
    if situation.kind == "bounds":
        return not why_unreadable(schema, situation.rule)
    if profile_of(situation):
        return len({schema.family[schema.player[role]] for role in situation.subjects}) == 1
    return True
