"""The particulars of an example: what it shows without asking about it, and may be refused for.

"Rosa is allergic to Aspirin and is prescribed it" asks about the drug, but shows one patient twice.
A rule against the question alone would also forbid Ben's prescription. So each particular that
could matter has a variant of the example without it, and a narrower rule with it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, count
from typing import NamedTuple

from ormcore.checker.evidence import evidence
from ormcore.examples.repair.patterns import FixedValue, Pattern, steps_of
from ormcore.language.english import listing
from ormcore.review.fixes.bystanders import common_type, made_alike
from ormcore.review.fixes.candidates import where_both
from ormcore.review.fixes.values import (
    is_category,
    is_telling,
    other_values,
    type_at,
    varied_categories,
)
from ormcore.review.questions.examples.exhibits import Example, Exhibit, seen_facts
from ormcore.review.questions.kinds.comparisons import are_comparable, comparison_question
from ormcore.review.questions.kinds.profiles import profile_question
from ormcore.review.questions.kinds.routes import agreement, disagreeing, meeting_routes
from ormcore.review.questions.kinds.same_values import (
    attribute_steps,
    attributes_of,
    is_functional,
    same_values_question,
)
from ormcore.review.questions.question import Question
from ormcore.review.situations import is_plain_repeat, profile_of
from ormcore.schema.constraints import (
    Conditional,
    Constraint,
    JoinPath,
    PathStep,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueRange,
)
from ormcore.schema.constraints.conditions import Condition, Has, all_of, any_of, negation
from ormcore.schema.constraints.operators import operator_for
from ormcore.schema.identification import ref_sch
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import ORDERS, Profile, Variant
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import order_key, restrictions


class Particular(NamedTuple):
    """One thing that an example shows besides its question."""

    id: str  # among the particulars of its question
    otherwise: str  # how the variants differ: "with another Patient"
    variants: tuple[Question, ...]  # the example without it; it matters if any can happen
    rule: Constraint | None = None  # the narrower rule, unless it is a value
    value: Has | None = None  # the test for that value


def particulars(schema: Schema, shown: Exhibit) -> Iterator[Particular]:
    """Those that could matter, the likeliest reason first."""
    if shown.example is None:
        return
    question = _with_pattern(schema, shown.question)
    stated = list(_with_a_rule(schema, question, shown.example)) if question else []
    yield from (particular for particular in stated if not particular.value)
    for type_id, variants in made_alike(shown):
        otherwise = f"with the same {schema.name_of(type_id)}"
        if variants and all(particular.otherwise != otherwise for particular in stated):
            yield Particular(f"alike {type_id}", otherwise, tuple(variants))
    valued = [particular for particular in stated if particular.value]
    yield from valued
    if not valued and (varied := varied_categories(schema, shown)):
        otherwise = f"with another {listing(varied.types, 'or')}"
        yield Particular(
            f"values {' '.join(varied.values)}", otherwise, varied.variants, varied.rule
        )


def _with_a_rule(schema: Schema, question: Question, example: Example) -> Iterator[Particular]:
    """The particulars to which a constraint can be limited."""
    if question.situation.kind == "repeat":
        yield from _shared_parts(schema, question, example)
        shared = (_having(schema, question, role) for role in question.parts)
        kinds = [has for has in shared if has.value_role and is_category(schema, has.valued)]
        yield from _values(schema, question, example, kinds)
        return
    played = _played(question)
    held = [
        Has(subject=role, value_role=other)
        for role in played
        for other in (schema.fact_of[role].role_ids if role in schema.fact_of else ())
        if other != role
    ]
    for pair in combinations(played, 2):
        yield from _instances(schema, question, example, pair)
    if len(played) == len(question.parts) == 2:
        yield from _order(schema, question, example, [has.valued for has in held])
    own = [Has(subject=question.subject)] * _has_telling_identifier(schema, question.subject)
    telling = [has for has in held if is_telling(schema, has.valued)]
    yield from _values(schema, question, example, telling + own)


def _has_telling_identifier(schema: Schema, type_id: str) -> bool:
    """Whether it matters which instance of a type is shown: status 'sent' may, status 1 not."""
    numbered = judged_data_type(schema, type_id).kind in ("integer", "uuid")
    return is_category(schema, type_id) and (not numbered or any(restrictions(schema, type_id)))


def narrower_rule(
    schema: Schema, asked: Question, mattering: Sequence[Particular]
) -> Constraint | None:
    """The rule against a situation with some particulars; None if no constraint says that."""
    question, given = _with_pattern(schema, asked), [p.value for p in mattering if p.value]
    if question is None or len(given) < len(mattering):
        return mattering[0].rule if len(mattering) == 1 else None
    valued = {has.subject for has in given}
    if sum(subject in schema.roles for subject in valued) < sum(
        h.subject in schema.roles for h in given
    ):
        return None  # two tests on one fact type could be met by two facts
    rule = Conditional(id="", about=question.subject)
    if question.situation.kind == "repeat":
        fixed = {has.value_role for has in given}
        rest = [_having(schema, question, role) for role in question.parts if role not in fixed]
        where = all_of([*given, *(has for has in rest if not has.value_role)])
        return rule.but(where=where, unique=tuple(has for has in rest if has.value_role))
    played = _played(question)
    also = [_playing(schema, role) for role in played if role not in valued]
    if missing := [_playing(schema, role) for role in question.parts[len(played) :]]:
        return rule.but(where=all_of([*given, *also]), then=any_of(missing))
    tests = [*given, *also]
    return rule.but(where=all_of(tests[:-1]), then=negation(tests[-1]))


def _played(question: Question) -> tuple[str, ...]:
    absences = question.pattern.absences if question.pattern else ()
    return question.parts[: len(question.parts) - len(absences)]


def _having(schema: Schema, question: Question, attribute: str) -> Has:
    far, near = attributes_of(schema, question.subject)[attribute]
    return Has(subject=near or question.subject, value_role=None if far == near else far)


def _playing(schema: Schema, role: str) -> Condition:
    arrow = schema.subtyping.get(role)
    return Has(subject=arrow.subtype if arrow else role)


def _with_pattern(schema: Schema, question: Question) -> Question | None:
    """A question as the profile of one instance, or as two that agree; None if it is neither."""
    situation, roles = question.situation, question.situation.subjects
    agreeing = is_plain_repeat(situation)
    if question.sequences or not (agreeing or profile_of(situation)):
        return None
    if question.pattern:
        return question
    if not agreeing:
        return profile_question(schema, schema.player[roles[0]], Profile.of((), roles))
    others = [role for role in schema.fact_of[roles[0]].roles if role.id not in roles]
    if len(roles) == len(others) == 1 and roles[0] in attributes_of(schema, others[0].player):
        return same_values_question(schema, others[0].player, roles)
    return None


def _keys_in(example: Example, role: str) -> list[str]:
    """The instances that an example has in a role."""
    fact, at = example.view.fact_of[role].id, example.view.position[role]
    return [row[at] for told, row in example.witness[0] if told == fact]


def _instances(
    schema: Schema, question: Question, example: Example, pair: tuple[str, str]
) -> Iterator[Particular]:
    """Where two facts of an instance lead to one other instance, or to two of one type."""
    view, seen, later = example.view, seen_facts(example), []
    alone = len(question.parts) == 2
    for routes in meeting_routes(schema, question.subject, *pair):
        sides = routes.first, routes.second
        if any(
            step.predicate not in view.facts for s in sides for step in join_of(schema, s).steps
        ):
            continue
        one, other = (_ends(example, side, seen) for side in sides)
        kind = schema.name_of(common_type(schema, [side.roles[1] for side in sides]))
        name = " ".join(side.roles[1] for side in sides)
        if one & other and not alone:
            yield _apart_among_others(schema, question, sides, name)
        elif one & other:
            apart = disagreeing(schema, question.subject, *sides)
            apart = replace(apart, situation=Variant(of=apart.situation))
            rule = SetComparison(id="", kind="exclusion", sequences=sides)
            yield Particular(f"apart {name}", f"with another {kind}", (apart,), rule)
        elif (
            alone
            and one
            and other
            and not are_comparable(schema, *(side.roles[1] for side in sides))
        ):
            alike = agreement(schema, question.subject, *sides)
            equal = where_both(schema, *sides) if routes.ends_in_one else None
            later.append(Particular(f"alike {name}", f"with the same {kind}", (alike,), equal))
    yield from later


def _apart_among_others(
    schema: Schema, question: Question, routes: tuple[RoleSequence, RoleSequence], name: str
) -> Particular:
    """Two routes that meet, in an example that has or lacks further facts."""
    assert question.pattern
    joins, starts = [join_of(schema, route) for route in routes], [r.roles[0] for r in routes]
    played = _played(question)
    rest = [(join_of(schema, RoleSequence(roles=(r,))), (0,)) for r in played if r not in starts]
    steps = steps_of([(joins[0], (0, 1)), (joins[1], (0, 2)), *rest])
    member = PathStep(predicate=question.subject, variables=(0,))
    apart = replace(question.pattern, steps=(*steps, member), distinct=(0, 1, 2))
    *lacking, last = question.parts[len(played) :] or [r for r in played if r not in starts]
    clash = len(played) == len(question.parts)
    meeting = steps_of([(joins[0], (0, 1)), (joins[1], (0, 1)), *(rest[:-1] if clash else rest)])
    sides = (
        RoleSequence(roles=(starts[0],), path=JoinPath(steps=meeting, outputs=(0,))),
        RoleSequence(roles=(last,)),
    )
    rule = SetComparison(id="", kind="exclusion" if clash else "subset", sequences=sides)
    otherwise = f"with another {schema.name_of(schema.player[routes[0].roles[1]])}"
    variants = (replace(question, pattern=apart),)
    return Particular(f"apart {name}", otherwise, variants, rule if clash or not lacking else None)


def _ends(
    example: Example, route: RoleSequence, seen: set[tuple[str, tuple[str, ...]]]
) -> set[str]:
    """Where the reader sees a route lead from the instance that an example is about."""
    rows = evidence(example.view, example.population, route).items()
    visible = (row for row, ways in rows if any(seen.issuperset(way) for way in ways))
    return {end for start, end in visible if start == example.witness[1][0]}


def _value_in(example: Example, subject: str) -> str | None:
    """The value in a role, or for a type that of the instance that the example is about."""
    view = example.view
    key = next(
        iter(_keys_in(example, subject) if subject in view.roles else example.witness[1]), None
    )
    return key and example.population.value_of(view, key, type_at(view, subject))


def _order(
    schema: Schema, question: Question, example: Example, roles: list[str]
) -> Iterator[Particular]:
    """Two dates or amounts are always shown in one order."""
    attributes = attributes_of(schema, question.subject)
    single = [
        role for role in roles if role in attributes and is_functional(schema, attributes[role])
    ]
    if len(single) != 2 or not are_comparable(schema, *single):
        return
    data_type = judged_data_type(schema, single[0])
    one, other = (order_key(data_type, _value_in(example, role) or "") for role in single)
    outcome = (one > other) - (one < other)
    orders = [order for order in ORDERS if ORDERS[order] not in (0, outcome)]
    asked = (comparison_question(schema, question.subject, single, order) for order in orders)
    operator = operator_for({-1, 0, 1} - {outcome})
    rule = operator and ValueComparison(id="", roles=tuple(single), operator=operator)
    otherwise = "with the two the other way round" if outcome else "with two different values"
    yield Particular(f"order {outcome}", otherwise, tuple(filter(None, asked)), rule)


def _shared_parts(schema: Schema, pair: Question, example: Example) -> Iterator[Particular]:
    """Room 1 and Room 2 of one clinic: what they cannot share may be free in another."""
    attributes, scheme = attributes_of(schema, pair.subject), ref_sch(schema, pair.subject)
    near = next(filter(None, (attributes[role].near for role in pair.parts)), None)
    owners = list(dict.fromkeys(_keys_in(example, near))) if near else []
    if scheme is None or len(owners) != 2 or example.captions[owners[0]].kind != "parts":
        return
    for part in scheme.parts:
        one, other = (example.population.follow(example.view, key, part) for key in owners)
        if one and one == other and part.far in attributes and part.far not in pair.parts:
            shared = {role: variable for variable, role in enumerate(pair.parts, 4)}
            hidden = count(len(shared) + 4)
            steps = [
                step
                for at in (0, 1)
                for step in attribute_steps(
                    schema, pair.subject, at, shared | {part.far: at + 2}, hidden
                )
            ]
            apart = replace(pair, pattern=Pattern(tuple(steps), distinct=(0, 1, 2, 3)))
            kind, key = schema.name_of(part.type), Uniqueness(id="", roles=(part.far, *pair.parts))
            yield Particular(
                f"apart {part.far}", f"with a different {kind} for each", (apart,), key
            )


def _values(
    schema: Schema, question: Question, example: Example, tests: list[Has]
) -> Iterator[Particular]:
    """The value that each of some tests reads. Its variants keep the other values as they are."""
    pattern, shown = question.pattern, {}
    assert pattern
    for has in tests:
        variable, role = 0, has.value_role
        if role:
            step = next(s for s in pattern.steps if s.predicate == schema.fact_of[role].id)
            variable = step.variables[schema.position[role]]
        if value := _value_in(example, has.valued):
            shown[has] = FixedValue(variable, type_at(schema, has.valued), value)
    for has, fixed in shown.items():
        kept = [other for other in shown.values() if other is not fixed]
        named = [
            example.population.value_of(example.view, k, fixed.type) for k in example.told_keys
        ]
        others = other_values(schema, has.valued, {fixed.value, *named})
        changed = (fixed._replace(value=value) for value in others)
        variants = [replace(question, pattern=replace(pattern, values=(v, *kept))) for v in changed]
        yield Particular(
            f"value {has.valued} {fixed.value}",
            f"with another {schema.name_of(fixed.type)}",
            tuple(variants),
            value=has.but(ranges=(ValueRange(low=fixed.value, high=fixed.value),)),
        )
