"""Questions about the optional facts of one instance: none of them, a single one, and all.

The profile of an instance is the roles that it plays, with some that it does not.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from ormcore.examples.repair.patterns import Absence, Pattern, steps_of
from ormcore.language.readings import reading_from
from ormcore.review.questions.kinds.single import is_derived
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.combinations import RoleCombinations
from ormcore.review.situations import types_of
from ormcore.schema.constraints import PathStep, RoleSequence
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Profile

_MOST_GROUPS = 60
MOST_FACTS = 12  # in one example
_MOST_IN_A_GROUP = 10  # where it takes several; identifying the instances may add a few
_MOST_OPTIONAL = 60  # roles of one type
_MANDATORY_SHOWN = 2  # of a subtype's own mandatory roles, beside those that it inherits


def profile_question(schema: Schema, type_id: str, profile: Profile) -> Question:
    """Can an instance of a type have this profile?"""
    present, absent = profile.present, profile.absent
    joins = {role: join_of(schema, RoleSequence(roles=(role,))) for role in (*present, *absent)}
    steps = steps_of((joins[role], [0]) for role in present)
    pattern = Pattern(
        tuple(dict.fromkeys([*steps, PathStep(predicate=type_id, variables=(0,))])),
        tuple(Absence(joins[role], (0,)) for role in absent),
    )
    if not any(type_id in schema.lineage(known) for known in types_of(schema, profile)):
        profile = Profile.of((schema.arrows_from(type_id)[0].id, *present), absent)
    return Question(profile.sorted(), type_id, pattern=pattern, parts=(*present, *absent))


def profile_questions(
    schema: Schema, type_id: str, combinations: RoleCombinations
) -> Iterator[Question]:
    """The instance with all that may go together, the bare one, and one for each optional fact."""

    def allows(present: list[str], absent: list[str]) -> bool:
        return combinations.allows(Profile.of(present, absent), type_id)

    def question(present: list[str], absent: list[str]) -> Question:
        return profile_question(schema, type_id, Profile.of(present, absent))

    def least(given: list[str], unwanted: list[str]) -> Question:
        """An instance with the given roles that lacks, in order, each unwanted one that it can."""
        absent = unwanted if allows(given, unwanted) else []
        for role in () if absent else unwanted:
            absent = [*absent, role] if allows(given, [*absent, role]) else absent
        forced = [role for role in unwanted if role not in absent]
        return question([*given, *forced], [role for role in optional if role in absent])

    def is_open(role: str, given: list[str]) -> bool:
        return allows([*given, role], []) and allows(given, [role])

    stated = free_roles(schema, type_id)
    own = [role for role in stated if is_open(role, [])]
    always = [role for role in stated if role not in own]
    own = _likeliest(schema, own)
    own += [arrow for arrow in free_subtypings(schema, type_id) if is_open(arrow, [])]
    above = [] if schema.types[type_id].derivation else schema.lineage(type_id)[1:]
    inherited = [role for up in above for role in free_roles(schema, up) if is_open(role, [])]
    inherited = _likeliest(schema, inherited)
    optional = own + inherited

    if not inherited:  # a fact that must always hold is usually a slip, so it is shown too
        always = [role for role in always if not schema.fact_of[role].roles[1:]]
    shown = _alike_first(schema, own) + always[:_MANDATORY_SHOWN]
    facts = sum(role in schema.fact_of for role in shown + inherited)
    most = MOST_FACTS if facts <= MOST_FACTS else _MOST_IN_A_GROUP

    def fits(group: list[str]) -> bool:
        return sum(role in schema.fact_of for role in group) <= most and allows(group, [])

    def matters(first: str, second: str) -> bool:
        return first in own or (first in shown and second in inherited)

    items = shown + inherited
    for number, group in enumerate(covering_groups(items, fits, len(items), matters)):
        yield question(group, []).noting(
            {"a second group of facts": number > 0, "a later group of facts": number >= len(items)}
        )
    if own and allows([], own):
        yield least([], optional).noting({"no optional fact": True})
    for role in own:
        unwanted = [other for other in optional if other != role and is_open(other, [role])]
        waiting = unwanted
        while waiting:
            single = least([role], list(dict.fromkeys(waiting + unwanted)))
            yield single
            assert single.pattern is not None
            absent = single.parts[len(single.parts) - len(single.pattern.absences) :]
            waiting = [other for other in waiting if other not in absent]


def _likeliest(schema: Schema, roles: list[str]) -> list[str]:
    """The roles to ask about together. Where a hub has hundreds, its own attributes go first."""
    if len(roles) <= _MOST_OPTIONAL:
        return roles
    attributes = [role for role in roles if {role} in schema.keys(schema.fact_of[role].id)]
    others = [role for role in roles if role not in attributes]
    return (attributes + others[:MOST_FACTS])[:_MOST_OPTIONAL]


def _alike_first(schema: Schema, roles: list[str]) -> list[str]:
    """Roles that read alike, or are functional, are the likeliest to exclude each other."""
    texts = {r: reading_from(schema.fact_of[r]).text if r in schema.fact_of else "" for r in roles}
    times = Counter(texts.values())

    def rank(role: str) -> tuple[int, bool]:
        fact = schema.fact_of.get(role)
        return -times[texts[role]], fact is not None and {role} not in schema.keys(fact.id)

    return sorted(roles, key=rank) if len(roles) > MOST_FACTS else roles


def free_roles(schema: Schema, type_id: str) -> list[str]:
    """The roles of a type in the fact types that are not derived, without its reference mode."""
    return [
        role.id
        for role in schema.roles_of(type_id)
        if not is_derived(schema, role.id)
        if not is_reference_fact(schema, schema.fact_of[role.id].id)
    ]


def free_subtypings(schema: Schema, type_id: str) -> list[str]:
    """The arrows from the subtypes whose members no rule decides."""
    arrows = (arrow for below in schema.subtypes(type_id) for arrow in schema.arrows_from(below))
    return [a.id for a in arrows if a.supertype == type_id and not is_derived(schema, a.id)]


def covering_groups(
    items: Sequence[str],
    fits: Callable[[list[str]], bool],
    largest: int,
    matters: Callable[[str, str], bool] = lambda first, second: True,
) -> Iterator[list[str]]:
    """Few groups of items such that each pair that `matters` and `fits` is together in one.

    The earlier items are grouped first, and a group keeps the order of the items.

    >>> list(covering_groups("abcd", lambda group: not {"a", "b"} <= set(group), 3))
    [['a', 'c', 'd'], ['b', 'c', 'd']]
    """
    place = {item: at for at, item in enumerate(items)}
    pairs = sorted(combinations(items, 2), key=lambda pair: place[pair[1]])
    waiting: dict[str, set[str]] = {item: set() for item in items}
    for first, second in pairs:
        if matters(first, second):
            waiting[first].add(second)
            waiting[second].add(first)
    made = 0
    for first, second in pairs:
        if made == _MOST_GROUPS:
            return
        if second not in waiting[first] or not fits([first, second]):
            continue
        group = [first, second]
        others = [item for item in items if item not in group]
        while others and len(group) < largest:
            item = max(others, key=lambda other: len(waiting[other].intersection(group)))
            if waiting[item].isdisjoint(group):
                break
            others.remove(item)
            grown = sorted([*group, item], key=place.__getitem__)
            group = grown if fits(grown) else group
        for item in group:
            waiting[item].difference_update(group)
        made += 1
        yield group
