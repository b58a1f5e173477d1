"""Questions about comparable values of one instance, in each order."""

import re
from collections.abc import Iterator, Sequence
from functools import cmp_to_key, partial
from itertools import combinations, count, islice

from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import FixedValue, Pattern
from ormcore.examples.supplies import Supplies
from ormcore.review.questions.evidence.names import comes_before, naming
from ormcore.review.questions.kinds.same_values import (
    attribute_steps,
    attributes_of,
    go_together,
    is_functional,
    is_own,
)
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.combinations import RoleCombinations
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.schema.constraints import PathStep
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import ORDERS, Order, Ordering
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import allows, compare, in_domain, restrictions
from ormcore.values.meaning import is_measure
from ormcore.words import split_words

_MOST_COMPARED = 30  # values of one type
_MOST_PAIRS = 28
_LIKELY_PAIRS = 3
_WRITTEN = frozenset({"created", "inserted", "updated", "modified"})
_VALUES_TRIED = 8
_ORDERS_ASKED: tuple[Order, ...] = ("<", ">", "=")
_ORDERED = {"date": "day", "datetime": "day", "time": "time", "integer": "number"}
_ORDERED |= dict.fromkeys(["decimal", "money", "float"], "number")
_BOUND = re.compile(r"min(imum)?|max(imum)?|low(e(r|st))?|high(e(r|st))?|upper|start|end|from|to")


def comparison_questions(
    schema: Schema, type_id: str, together: RoleCombinations
) -> Iterator[Question]:
    """Two comparable values of an instance in each order, and equal.

    Where their names put them in order, that order is not asked about.
    """
    attributes = attributes_of(schema, type_id)
    roles = [r for r, a in attributes.items() if is_functional(schema, a) and _scale(schema, r)]
    pairs = [
        pair
        for pair in combinations(roles[:_MOST_COMPARED], 2)
        if any(is_own(schema, type_id, attributes[role]) for role in pair)
        if _comparable(schema, *pair)
    ]
    pairs.sort(key=lambda pair: (not _named_order(schema, *pair), _bookkeeping(schema, pair)))
    joined = (pair for pair in pairs if go_together(schema, type_id, list(pair), together))
    for number, pair in enumerate(islice(joined, _MOST_PAIRS)):
        for question in _orders_of(schema, type_id, pair):
            yield question.noting({"a later pair of values": number >= _LIKELY_PAIRS})


def _orders_of(schema: Schema, subject: str, pair: tuple[str, str]) -> Iterator[Question]:
    expected = _named_order(schema, *pair)
    for order in _ORDERS_ASKED:
        if order == expected or forbidding_constraints(schema, Ordering(roles=pair, order=order)):
            continue
        if question := comparison_question(schema, subject, pair, order):
            evidence = {"values in an order": "These can be compared, but no rule orders them."}
            if expected and order != "=":
                evidence["against the order of the names"] = (
                    "Their names put these two in order, but no rule does."
                )
            unordered = order == "=" and not _has_order(schema, pair)
            yield question.given(evidence).noting({"equal values that no rule orders": unordered})


def _named_order(schema: Schema, first: str, second: str) -> Order | None:
    """The order of two values that their names give, as those of a start and an end do."""
    if comes_before(schema, first, second):
        return "<"
    return ">" if comes_before(schema, second, first) else None


def _bookkeeping(schema: Schema, roles: Sequence[str]) -> int:
    """How many of some values only record when a row was written."""
    return sum(not _WRITTEN.isdisjoint(naming(schema, role).words) for role in roles)


def comparisons_in(schema: Schema, fact_id: str) -> Iterator[Question]:
    """The same for two roles of a fact type that no object type stands for."""
    fact = schema.facts[fact_id]
    scaled = [role for role in fact.role_ids if _scale(schema, role)]
    for pair in combinations(scaled, 2) if fact_id not in schema.objectifier else ():
        if _comparable(schema, *pair):
            yield from _orders_of(schema, fact_id, pair)


def comparison_question(
    schema: Schema, subject: str, roles: Sequence[str], order: Order
) -> Question | None:
    """Can the value in each role be "<", "=" or ">" that in the next? None if no values are."""
    values = ordered_values(schema, roles, ORDERS[order])
    if values is None:
        return None
    variables = {role: variable for variable, role in enumerate(roles, 1)}
    hidden = count(len(roles) + 1)
    if fact := schema.facts.get(subject):
        row = tuple(variables.get(role) or next(hidden) for role in fact.role_ids)
        steps = [PathStep(predicate=subject, variables=row)]
    else:
        steps = attribute_steps(schema, subject, 0, variables, hidden)
    fixed = map(FixedValue, variables.values(), (schema.player[role] for role in roles), values)
    situation, pattern = (
        Ordering(roles=tuple(roles), order=order),
        Pattern(tuple(steps), (), (*fixed,)),
    )
    return Question(situation, subject, pattern=pattern, parts=tuple(roles))


def ordered_values(schema: Schema, roles: Sequence[str], outcome: int) -> list[str] | None:
    """A value for each role, each with this outcome against the next; None if none were found."""
    builder = ExampleBuilder(schema, Supplies(schema, schema))
    in_order = partial(compare, judged_data_type(schema, roles[0]))
    offered = (value for role in roles for value in islice(builder.offered(role), _VALUES_TRIED))
    ranked = sorted(dict.fromkeys(offered), key=cmp_to_key(in_order), reverse=outcome > 0)
    if not outcome:
        common = (value for value in ranked if all(_suits(schema, role, value) for role in roles))
        return next(([value] * len(roles) for value in common), None)
    chosen: list[str] = []
    for role in roles:
        onward = (v for v in ranked if not chosen or in_order(chosen[-1], v) == outcome)
        if (value := next((v for v in onward if _suits(schema, role, v)), None)) is None:
            return None
        chosen.append(value)
    return chosen


def _suits(schema: Schema, role: str, value: str) -> bool:
    data_type = judged_data_type(schema, role)
    return in_domain(schema, value_type_of(schema, schema.player[role]) or "", value) and all(
        allows(data_type, rule.ranges, value) for rule in restrictions(schema, role)
    )


def _scale(schema: Schema, role: str) -> str | None:
    """What the values in a role are measured in; None if their order means nothing."""
    player = schema.player[role]
    if schema.types[player].kind == "entity" and not is_measure(schema, player):
        return None
    return _ORDERED.get(judged_data_type(schema, role).kind)


def are_comparable(schema: Schema, first: str, second: str) -> bool:
    """Whether the values in two roles have an order between them that could mean something."""
    return bool(_scale(schema, first)) and _comparable(schema, first, second)


def _comparable(schema: Schema, first: str, second: str) -> bool:
    """Any two dates are. Numbers must be of one type, or have names such as Min and Max Price."""
    if _scale(schema, first) != _scale(schema, second):
        return False
    players = [schema.player[role] for role in (first, second)]
    if _scale(schema, first) != "number" or schema.family[players[0]] == schema.family[players[1]]:
        return True
    names = (split_words(schema.name_of(player)) for player in players)
    one, other = ([word.lower() for word in name if word.isalpha()] for name in names)
    differing = set(one) ^ set(other)
    same_noun = one[-1:] == other[-1:] and all(is_measure(schema, player) for player in players)
    return same_noun or (bool(differing) and all(_BOUND.fullmatch(word) for word in differing))


def _has_order(schema: Schema, roles: Sequence[str]) -> bool:
    """Whether a constraint orders two of the roles, so that only their being equal is open."""
    placed = schema.constraints_on(*roles)
    return any(c.kind == "value_comparison" and set(c.roles) <= set(roles) for c in placed)
