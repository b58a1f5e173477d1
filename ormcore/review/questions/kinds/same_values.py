"""Questions about two instances that agree in what they have, which reveal external keys."""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ormcore.examples.repair.patterns import Pattern
from ormcore.review.questions.kinds.profiles import MOST_FACTS, covering_groups, free_roles
from ormcore.review.questions.placement import is_value_like
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.combinations import RoleCombinations
from ormcore.review.situations import repeat
from ormcore.schema.constraints import PathStep, RoleSequence, subjects_of
from ormcore.schema.identification import ref_sch
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.situation_kinds import Profile
from ormcore.values.meaning import is_measure, style_of_type

_LIKELY_GROUPS = 3
_NAMES_A_KEY = re.compile(r"(?i)name|title|code|n(umbe)?r|seq|ordinal|position|version|slug|key")


class Attribute(NamedTuple):
    """Something that an instance has: the player of `far`, or for a unary just that role."""

    far: str
    near: str | None  # the role of the instance; None where it objectifies the fact type


@cached_per_schema
def attributes_of(schema: Schema, type_id: str) -> dict[str, Attribute]:
    """By far role: the unary and binary facts of a type and its supertypes, and its own parts."""
    found: list[Attribute] = []
    for above in schema.lineage(type_id):
        nested = schema.facts.get(schema.types[above].objectifies or "")
        if nested and nested.complete and not nested.derivation:
            found += [Attribute(role, None) for role in nested.role_ids]
        for near in free_roles(schema, above):
            others = [role for role in schema.fact_of[near].role_ids if role != near]
            found += [] if others[1:] else [Attribute((others or [near])[0], near)]
    return {attribute.far: attribute for attribute in found}


@cached_per_schema
def own_attributes(schema: Schema, type_id: str) -> list[Attribute]:
    """What a type itself has at most one of, with its unaries."""
    return [
        attribute
        for attribute in attributes_of(schema, type_id).values()
        if is_own(schema, type_id, attribute)
        if attribute.far == attribute.near or is_functional(schema, attribute)
    ]


def is_reference(schema: Schema, far: str) -> bool:
    """Whether an attribute is another thing, and not a value or a unary."""
    player = schema.player[far]
    is_number = style_of_type(schema, player) in ("moment", "amount", "number")
    is_thing = not is_value_like(schema, player) and not is_number
    return is_thing and len(schema.fact_of[far].roles) > 1


def same_values_question(schema: Schema, type_id: str, roles: Sequence[str]) -> Question:
    """Can two instances of a type, 0 and 1, agree in these attributes?"""
    shared = {role: variable for variable, role in enumerate(roles, 2)}
    hidden = count(len(roles) + 2)
    steps = [step for at in (0, 1) for step in attribute_steps(schema, type_id, at, shared, hidden)]
    pattern = Pattern(tuple(steps), distinct=(0, 1))
    return Question(repeat(roles), type_id, pattern=pattern, parts=tuple(roles))


def attribute_steps(
    schema: Schema, type_id: str, owner: int, variables: dict[str, int], hidden: Iterator[int]
) -> list[PathStep]:
    """The steps by which an instance has the attributes that `variables` stand for."""
    attributes, steps = attributes_of(schema, type_id), {}
    for far, near in map(attributes.__getitem__, variables):
        fact = schema.fact_of[far]
        known = variables | ({near: owner} if near else {})
        row = tuple(known[role] if role in known else next(hidden) for role in fact.role_ids)
        steps[fact.id] = PathStep(predicate=fact.id, variables=row, object=None if near else owner)
    return [*steps.values(), PathStep(predicate=type_id, variables=(owner,))]


def same_values_questions(
    schema: Schema, type_id: str, combinations: RoleCombinations
) -> Iterator[Question]:
    """Pairs of instances that agree in as much as their keys let them."""
    attributes = attributes_of(schema, type_id)
    scheme = ref_sch(schema, type_id)
    identifying = {part.far for part in scheme.parts} if scheme else set()
    keys = [
        set(subjects_of(rule))
        for rule in schema.constraints_on(*attributes)
        if rule.kind == "uniqueness" and not rule.deontic
        if schema.fact_of[rule.roles[0]].role_ids != rule.roles
    ]

    def fits(roles: list[str]) -> bool:
        return not any(key <= set(roles) for key in keys) and go_together(
            schema, type_id, roles, combinations
        )

    def matters(first: str, second: str) -> bool:
        pair = first, second
        own = any(is_own(schema, type_id, attributes[role]) for role in pair)
        keyed = any(is_functional(schema, attributes[role]) for role in pair)
        return own and keyed and not set(pair) <= identifying and not schema.is_internal(pair)

    shareable = [role for role in attributes if {role} not in keys]
    shareable.sort(key=lambda role: _key_rank(schema, attributes[role]))
    for number, roles in enumerate(covering_groups(shareable, fits, MOST_FACTS // 2, matters)):
        question = same_values_question(schema, type_id, roles)
        yield question.noting(
            {
                "a second group of shared values": number > 0,
                "a later group of shared values": number >= _LIKELY_GROUPS,
            }
        )


def go_together(
    schema: Schema, type_id: str, roles: list[str], combinations: RoleCombinations
) -> bool:
    """Whether one instance can have these attributes, and a constraint could join them."""
    attributes = attributes_of(schema, type_id)
    near = tuple(played for role in roles if (played := attributes[role].near))
    if len({schema.fact_of[role].id for role in near}) < len(near):
        return False
    joined = not join_of(schema, RoleSequence(roles=tuple(roles))).unsupported
    return joined and combinations.allows(Profile.of(near), type_id)


def is_own(schema: Schema, type_id: str, attribute: Attribute) -> bool:
    """Whether a type has an attribute itself, and not from a supertype."""
    if attribute.near is None:
        return schema.types[type_id].objectifies == schema.fact_of[attribute.far].id
    return schema.player[attribute.near] == type_id


def is_functional(schema: Schema, attribute: Attribute) -> bool:
    """Whether an instance has at most one value of an attribute."""
    far, near = attribute
    return near is None or (far != near and {near} in schema.keys(schema.fact_of[far].id))


def _key_rank(schema: Schema, attribute: Attribute) -> int:
    """Low for what keys are usually made of: an owner, a name or a number."""
    player = schema.player[attribute.far]
    if not is_functional(schema, attribute):
        return 4
    always = attribute.near is None or schema.is_mandatory(attribute.near)
    entity = schema.types[player].kind == "entity" and not is_measure(schema, player)
    return (0 if entity or _NAMES_A_KEY.search(schema.name_of(player)) else 2) + (not always)
