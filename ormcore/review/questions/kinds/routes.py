"""Questions about two routes from one type to another.

A route is a chain of up to three fact types. Two routes agree where they lead from one instance to
the same other: the city that a person lives in is the one that their employer is in.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

from ormcore.examples.repair.patterns import Absence, Pattern, steps_of
from ormcore.review.questions.evidence.names import is_owner, lower_words, naming, quoted
from ormcore.review.questions.kinds.profiles import free_roles
from ormcore.review.questions.kinds.single import are_compatible, ring_questions
from ormcore.review.questions.placement import is_value_like
from ormcore.review.questions.question import Evidence, Question
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import between, disagreement, relation_in
from ormcore.schema.constraints import JoinPath, PathStep, RoleSequence
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.population import columns_of, player_of
from ormcore.values.meaning import style_of_type

_ROUTES_PER_END = 10
_MOST_ASKED = 24  # for each type, the tail included
_COST_BY_STEPS = {2: 2, 3: 3, 4: 3, 5: 4}  # of two routes together; longer ones are not asked about
_VALUE_COST = 3  # more, where they end in a value
_LIKELY_COST = 4
_LIKELY_DIRECT = 12  # questions for each type on the same pair in two fact types
_LIKELY_JOINED = 5  # and on longer routes
_ENDS = (
    {"from", "origin", "source", "departure", "departs", "home", "sender", "sent", "seller"},
    {"to", "destination", "target", "arrival", "arrives", "away", "recipient", "buyer"},
)
_BARS = frozenset(
    {"allergic", "intolerant", "incompatible", "banned", "barred", "blocked", "disqualified",
     "excluded", "forbidden", "prohibited", "suspended"}
)  # fmt: skip


class Link(NamedTuple):
    """A step from one column of a fact type to another."""

    fact: str
    start: str
    end: str
    reaches: str  # the type in the column `end`
    functional: bool


Route = tuple[Link, ...]


def route_questions(schema: Schema, type_id: str) -> Iterator[Question]:
    """Two routes that disagree and that agree, those with the likeliest rule first."""
    return _route_questions(schema, type_id, math.inf)


@cached_per_schema
def short_route_questions(schema: Schema, type_id: str) -> list[Question]:
    """The same without the long and the fanning routes, which take longest to word."""
    return list(_route_questions(schema, type_id, _LIKELY_COST))


def _route_questions(schema: Schema, type_id: str, highest_cost: float) -> Iterator[Question]:
    by_end: dict[str, list[Route]] = {}
    for route in _routes(schema, type_id):
        by_end.setdefault(schema.family[route[-1].reaches], []).append(route)
    ranked = [
        ranked_pair
        for routes in by_end.values()
        for pair in _pairs(schema, routes[:_ROUTES_PER_END], highest_cost)
        if _are_alternatives(schema, type_id, *pair)
        for ranked_pair in _ranked(schema, *pair)
        if ranked_pair[0] <= highest_cost
    ]
    ranked.sort(key=lambda entry: entry[0])
    asked: Counter[bool] = Counter()
    for cost, agree, first, second in ranked[:_MOST_ASKED]:
        if sides := _sequences(schema, type_id, first, second):
            # Where the second route fans out early, no one end of it would tell anything.
            apart = disagreeing if all(link.functional for link in second[:-1]) else only_first
            question = (agreement if agree else apart)(schema, type_id, *sides)
            if agree and _must_agree(schema, *sides):
                continue
            if not forbidding_constraints(schema, question.situation):
                direct = len(first) == len(second) == 1
                most = _LIKELY_DIRECT if direct else _LIKELY_JOINED
                asked[direct] += 1
                evidence = _shape(schema, question, first, second)
                if agree and (bar := _bar_of(schema, first, second)):
                    why = f"{quoted(schema, bar)} reads as a bar, but no rule makes it one."
                    evidence["exclusion: a bar"] = why
                yield question.given(evidence).noting(
                    {
                        "the first pair of routes": asked[direct] == 1,
                        "routes that do not fan out": not direct
                        and _is_functional((*first, *second)),
                        "routes to one owner": not direct and _ends_in_owner(schema, first, second),
                        "routes from a link": not direct
                        and first[0].start == first[0].fact == second[0].fact,
                        "long or fanning routes": cost > _LIKELY_COST,
                        "a later pair of routes": asked[direct] > most,
                    }
                )
    yield from _converses(schema, type_id)
    yield from _rings(schema, type_id, by_end.get(schema.family[type_id], []))


def _pairs(
    schema: Schema, routes: list[Route], highest_cost: float
) -> Iterator[tuple[Route, Route]]:
    """The pairs of some routes, without those whose length and end alone would cost too much."""
    for at, first in enumerate(routes[:-1], 1):
        left = highest_cost - _VALUE_COST * is_value_like(schema, first[-1].reaches)
        for second in routes[at:] if left >= _COST_BY_STEPS[2] else ():
            cost = _COST_BY_STEPS.get(len(first) + len(second))
            if cost is not None and cost <= left and first[0].fact != second[0].fact:
                yield first, second


def _must_agree(schema: Schema, *sides: RoleSequence) -> bool:
    """Whether a subset already makes one route lead wherever the other does."""
    apart = (between("outside", *pair) for pair in (sides, sides[::-1]))
    return any(forbidding_constraints(schema, situation) for situation in apart)


def _shape(schema: Schema, question: Question, first: Route, second: Route) -> Evidence:
    start, end = schema.name_of(question.subject), schema.name_of(first[-1].reaches)
    agree = relation_in(question.situation) == "overlap"
    if len(first) == len(second) == 1:
        both = f"Two fact types relate {start} to {end}, and no rule"
        cues = _pair_cues(schema, agree, first[0], second[0])
        found = {name: "" for name, holds in cues.items() if holds}
        if agree:
            return {"a pair in both": f"{both} keeps them apart.", **found}
        return {"a pair in one only": f"{both} says that one needs the other.", **found}
    both = f"There are two ways from {start} to {end}, and no rule"
    if agree:
        return {"routes agree": f"{both} keeps them apart."}
    return {"routes disagree": f"{both} makes them agree."}


def _pair_cues(schema: Schema, agree: bool, inner: Link, outer: Link) -> dict[str, bool]:
    """What speaks for an exclusion between two fact types, or for a subset from the first."""
    widths = [len(schema.facts[link.fact].roles) for link in (inner, outer)]
    keyed = [link.functional or {link.end} in schema.keys(link.fact) for link in (inner, outer)]
    in_a_ring = schema.family[inner.reaches] == schema.family[player_of(schema, inner.start)]
    if not agree:
        special = len(schema.lineage(player_of(schema, inner.start))) > len(
            schema.lineage(player_of(schema, outer.start))
        )
        return {
            "subset: from a wider fact type": widths[0] > widths[1],
            "subset: into a wider fact type": widths[0] < widths[1],
            "subset: one among many": keyed[0] and not keyed[1],
            "subset: from a subtype": special,
            "subset: into a single value": outer.functional and widths[0] <= 2 and not special,
        }
    words = [naming(schema, link.end).words if link.end in schema.roles else frozenset()
             for link in (inner, outer)]  # fmt: skip
    opposed = any(_ENDS[0] & one and _ENDS[1] & other for one, other in (words, words[::-1]))
    return {
        "exclusion: a start and an end": opposed,
        "exclusion: two single values": inner.functional and outer.functional,
        "exclusion: of unequal widths": widths[0] != widths[1],
        "exclusion: in a ring": in_a_ring,
    }


def _ends_in_owner(schema: Schema, *routes: Route) -> bool:
    """Whether each route ends at what something must belong to: two things of one company."""
    lasts = [route[-1] for route in routes]
    return all(
        link.start == link.fact
        or (
            link.functional
            and (schema.is_mandatory(link.start) or is_owner(schema, link.end, link.start))
        )
        for link in lasts
    )


class Meeting(NamedTuple):
    """Two routes from one instance to instances of one type."""

    first: RoleSequence
    second: RoleSequence
    ends_in_one: bool  # whether the second leads to one instance at most


def meeting_routes(schema: Schema, type_id: str, *starts: str) -> Iterator[Meeting]:
    """The pairs of routes that leave a type by two roles and could end at the same instance."""
    routes = _routes(schema, type_id)
    for pair in product(*([r for r in routes if r[0].start == start] for start in starts)):
        first, second = sorted(pair, key=_is_functional)
        facts = [link.fact for link in (*first, *second)]
        related = schema.family[first[-1].reaches] == schema.family[second[-1].reaches]
        sides = (
            related and len(set(facts)) == len(facts) and _sequences(schema, type_id, first, second)
        )
        if sides:
            yield Meeting(*sides, _is_functional(second))


def _is_functional(route: Route) -> bool:
    return all(link.functional for link in route)


def agreement(schema: Schema, subject: str, first: RoleSequence, second: RoleSequence) -> Question:
    """Can two routes lead from one instance to the same other?"""
    steps = steps_of((join_of(schema, side), (0, 1)) for side in (first, second))
    situation, pattern = between("overlap", first, second), Pattern(steps, distinct=(0, 1))
    return Question(situation, subject, sequences=(first, second), pattern=pattern)


def disagreeing(
    schema: Schema, subject: str, first: RoleSequence, second: RoleSequence
) -> Question:
    """Can the first route lead to an instance that the second misses for another?"""
    taken, other = join_of(schema, first), join_of(schema, second)
    steps = steps_of([(taken, (0, 1)), (other, (0, 2))])
    pattern = Pattern(steps, (Absence(other, (0, 1)),), distinct=(0, 1, 2))
    situation = disagreement(schema, first, second)
    return Question(situation, subject, sequences=(first, second), pattern=pattern)


def only_first(schema: Schema, subject: str, first: RoleSequence, second: RoleSequence) -> Question:
    """Can the first sequence have a row that the second has not?"""
    row = tuple(range(len(first.roles)))
    steps, absence = (
        steps_of([(join_of(schema, first), row)]),
        Absence(join_of(schema, second), row),
    )
    situation, pattern = between("outside", first, second), Pattern(steps, (absence,))
    return Question(situation, subject, sequences=(first, second), pattern=pattern)


@cached_per_schema
def _links(schema: Schema, type_id: str) -> list[Link]:
    """The steps that an instance of a type can take by its own roles or its supertypes'."""
    found = []
    for above in schema.lineage(type_id):
        nested = schema.facts.get(schema.types[above].objectifies or "")
        starts = [nested.id] if nested and nested.complete and not nested.derivation else []
        for start in starts + free_roles(schema, above):
            fact = start if start in schema.facts else schema.fact_of[start].id
            functional = start == fact or {start} in schema.keys(fact)
            ends = (end for end in columns_of(schema, fact) if end != start)
            found += [Link(fact, start, end, player_of(schema, end), functional) for end in ends]
    return found


@cached_per_schema
def _functional_links(schema: Schema, type_id: str) -> list[Link]:
    """The functional steps from a type to others, with those to the same type together."""
    by_end: dict[str, list[Link]] = {}
    for link in () if is_value_like(schema, type_id) else _links(schema, type_id):
        if link.functional and link.reaches != type_id:
            by_end.setdefault(link.reaches, []).append(link)
    return [link for links in by_end.values() for link in links]


def _routes(schema: Schema, type_id: str) -> list[Route]:
    """Any step, alone or followed by one more, or by two that are functional; shortest first."""
    found: dict[int, list[Route]] = {}
    for first in _links(schema, type_id):
        length = _length((first,))
        if first.end in schema.roles:  # a constraint needs one to stand on
            found.setdefault(length, []).append((first,))
        for further, rest in _onward(schema, first.reaches):
            if first.fact != rest[0].fact and first.fact != rest[-1].fact:
                found.setdefault(length + further, []).append((first, *rest))
    return [route for length in sorted(found) for route in found[length]]


@cached_per_schema
def _onward(schema: Schema, type_id: str) -> list[tuple[int, Route]]:
    """The ways in which a route that has reached a type can go on to a role, with their lengths."""
    if is_value_like(schema, type_id):
        return []
    ways: list[Route] = [(link,) for link in _links(schema, type_id)]
    ways += [
        (first, second)
        for first in _functional_links(schema, type_id)
        for second in _functional_links(schema, first.reaches)
        if second.reaches != type_id and second.fact != first.fact
    ]
    return [(_length(way), way) for way in ways if way[-1].end in schema.roles]


def _length(route: Route) -> int:
    return 2 * len(route) + sum(not link.functional for link in route)


def _are_alternatives(schema: Schema, type_id: str, first: Route, second: Route) -> bool:
    """Whether two routes have only their ends in common, and are asked about from this end."""
    if type_id not in (player_of(schema, first[0].start), player_of(schema, second[0].start)):
        return False
    end, other_end = first[-1].reaches, second[-1].reaches
    passed = [schema.family[link.reaches] for route in (first, second) for link in route[:-1]]
    passed += {schema.family[type_id], schema.family[end]}
    facts = [link.fact for link in (*first, *second)]
    if len(set(passed)) < len(passed) or len(set(facts)) < len(facts):
        return False
    # Two things that merely have a year each are no reason to compare the years.
    if len(facts) > 2 and (not are_compatible(schema, end, other_end) or _is_measured(schema, end)):
        return False
    if is_value_like(schema, end) or len(second) > 2:
        return True
    links = (*first, *second)
    forward = sum(link.functional for link in links)
    backward = sum({link.end} in schema.keys(link.fact) for link in links)
    if any(link.start == link.fact for link in (first[0], second[0])):
        return True
    starts, ends = [first[0].start, second[0].start], [first[-1].end, second[-1].end]

    def standing(functional: int, roles: list[str]) -> tuple[int, int, str]:
        return functional, -sum(schema.position[role] for role in roles), max(roles)

    return standing(forward, starts) >= standing(backward, ends)


@cached_per_schema
def _is_measured(schema: Schema, type_id: str) -> bool:
    """Whether a type is a plain value, a date or a number, unlike a currency or a status."""
    measured = style_of_type(schema, type_id) in ("moment", "amount", "number")
    return measured or schema.types[type_id].kind == "value"


def _ranked(schema: Schema, first: Route, second: Route) -> list[tuple[int, bool, Route, Route]]:
    """The questions on two routes, each with a cost: low where modellers often state a rule."""
    links, ends = (*first, *second), (first[-1].reaches, second[-1].reaches)
    direct = len(links) == 2
    base = _COST_BY_STEPS[len(links)] + _VALUE_COST * is_value_like(schema, ends[0])
    base += 0 if direct else sum(_is_identity(schema, link) for link in links)
    base += not direct and ends[0] != ends[1]

    def cost(inner: Route, outer: Route) -> int:
        """That of the rule that wherever one route leads, the other does."""
        if direct:
            return base + 3 * (not are_compatible(schema, *ends))
        if len(inner) == 1 and inner[0].functional and not any(k.functional for k in outer):
            return base + 1  # the plane of a flight is one that some licence of its pilot covers
        early = sum(not link.functional for link in (*inner[1:], *outer[:-1]))
        return base + 2 * early + (not outer[-1].functional) * (1 + (len(outer) == 1))

    one, other = sorted([(first, second), (second, first)], key=lambda pair: cost(*pair))
    if bar := _bar_of(schema, first, second):  # nobody expects that one needs the other
        barred, done = (first, second) if first[-1].end == bar else (second, first)
        forward = barred[-1].end == bar and schema.position[bar] > 0  # backwards is the same rule
        own = forward and len(done) == 1 and _is_functional(barred[:-1])
        agreeing = base if own else base + _LIKELY_COST
        return [(agreeing, True, *one), (cost(*one) + _LIKELY_COST, False, *one)]
    found = [(base if direct else cost(*one) + 3, True, *one), (cost(*one), False, *one)]
    if not all(link.functional for link in links):  # else one example shows both directions
        found.append((cost(*other) + (not direct), False, *other))
    return found


def _bar_of(schema: Schema, first: Route, second: Route) -> str:
    """A role of the one step that reads as a bar, as "is banned from" does; else nothing."""
    ends = (link.end for link in (*first, *second) if link.end in schema.roles)
    barring = [end for end in ends if _reads_as_bar(schema, end)]
    return barring[0] if len(barring) == 1 else ""


@cached_per_schema
def _reads_as_bar(schema: Schema, role: str) -> bool:
    readings = schema.fact_of[role].readings
    return any(not _BARS.isdisjoint(lower_words(reading.text)) for reading in readings)


def _is_identity(schema: Schema, link: Link) -> bool:
    """Whether a step only leads to something that the instance names, much as to a subtype."""
    one_to_one = link.functional and {link.end} in schema.keys(link.fact)
    return one_to_one and link.start in schema.roles and not schema.is_mandatory(link.start)


def _sequences(
    schema: Schema, type_id: str, first: Route, second: Route
) -> tuple[RoleSequence, RoleSequence] | None:
    """Two routes as role sequences. One that starts at an object borrows a role to stand for it."""
    roles = [route[0].start for route in (first, second) if route[0].start in schema.roles]
    roles += [role.id for above in schema.lineage(type_id) for role in schema.roles_of(above)]
    if not roles:
        return None
    return _sequence(schema, first, roles[0]), _sequence(schema, second, roles[0])


def _sequence(schema: Schema, route: Route, stand_in: str) -> RoleSequence:
    start = route[0].start
    roles = (start if start in schema.roles else stand_in, route[-1].end)
    if len(route) == 1 and start in schema.roles:
        return RoleSequence(roles=roles)
    hidden, steps = count(len(route) + 1), []
    for at, link in enumerate(route):
        known = {link.start: at, link.end: at + 1}
        row = [known[r] if r in known else next(hidden) for r in schema.facts[link.fact].role_ids]
        steps.append(PathStep(predicate=link.fact, variables=row, object=known.get(link.fact)))
    path = JoinPath(steps=tuple(steps), outputs=(0, len(route)))
    obvious = join_of(schema, RoleSequence(roles=roles))
    same = not obvious.unsupported and steps_of([(obvious, (0, 1))]) == steps_of([(path, (0, 1))])
    return RoleSequence(roles=roles, path=None if same else path)


def _converses(schema: Schema, type_id: str) -> Iterator[Question]:
    """For each subset of pairs: whether it is an equality."""
    for rule in schema.constraints_on(*free_roles(schema, type_id)):
        if rule.kind == "subset" and len(rule.sequences) == 2 and not rule.deontic:
            inner, outer = rule.sequences
            joined = not any(join_of(schema, side).unsupported for side in rule.sequences)
            paired = joined and len(inner.roles) == len(outer.roles) > 1
            if paired and schema.player[inner.roles[0]] == type_id:
                yield only_first(schema, type_id, outer, inner)


def _rings(schema: Schema, type_id: str, returning: list[Route]) -> Iterator[Question]:
    """The ring shapes of the functional routes of two steps that lead back to a type."""
    for route in returning:
        own = schema.player.get(route[0].start) == type_id
        back = len(route) == 2 and are_compatible(schema, type_id, route[1].reaches)
        apart = schema.family[route[0].reaches] != schema.family[type_id]
        if own and back and apart and all(link.functional for link in route):
            for question in ring_questions(schema, type_id, _sequence(schema, route, "")):
                yield question.noting({"a ring along a route": True})
