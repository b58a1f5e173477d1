"""The values in an example that a rule could turn on, and the example with others in their place.

"Ann has both 'admin' and 'audit'" may be refused for those two, though she can have two others.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple

from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import FixedValue, Pattern
from ormcore.examples.supplies import Supplies
from ormcore.language.clauses import is_personal
from ormcore.review.fixes.bystanders import told_binding
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.patterns import pattern_of
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.shapes import SHAPES
from ormcore.schema.constraints import Conditional, PathStep, ValueRange
from ormcore.schema.constraints.conditions import Condition, Has, all_of, negation
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import order_key, restrictions
from ormcore.values.meaning import style_of_type
from ormcore.words import split_words

_MOST_LISTED = 6  # other values of a list that are shown; of an open domain, two
_VALUES_TRIED = 20
_FREE_TEXT = re.compile(r".*name|title|description|comment|note|remark|text|address|e?mail|url")
_CATEGORY = re.compile(r"status|state|kind|type|category|class|role|permission|level|stage|rank")


class Varied(NamedTuple):
    """The categories that an example shows, and what becomes of it with others."""

    types: tuple[str, ...]  # by name
    values: tuple[str, ...]
    variants: tuple[Question, ...]  # each with one value changed
    rule: Conditional | None  # against just the values shown, if a constraint can say that


def varied_categories(schema: Schema, shown: Exhibit) -> Varied | None:
    """For an example of any kind, such as a key, a ring or two routes; None if it shows none."""
    question, example = shown.question, shown.example
    assert example
    view = example.view
    pattern = question.pattern or pattern_of(view, question)
    binding = told_binding(example, pattern) if pattern and not pattern.values else None
    if pattern is None or binding is None:
        return None
    places = {
        variable: role
        for step in pattern.steps
        if step.predicate in view.facts
        for variable, role in zip(step.variables, view.facts[step.predicate].role_ids, strict=True)
        if is_category(schema, role)
    }
    fixed = {
        variable: FixedValue(variable, schema.player[role], value)
        for variable, role in places.items()
        if (value := example.population.value_of(view, binding[variable], schema.player[role]))
    }
    changes = []
    for old in fixed.values():
        taken: set[str | None] = {same.value for same in fixed.values() if same.type == old.type}
        others = other_values(schema, places[old.variable], taken)
        changes.append([fixed | {old.variable: old._replace(value=value)} for value in others])
    in_turn = (change for row in zip_longest(*changes) for change in row if change)
    variants = tuple(
        replace(question, values=tuple(change.values())) for change in islice(in_turn, _MOST_LISTED)
    )
    if not variants:
        return None
    types = tuple(dict.fromkeys(schema.name_of(each.type) for each in fixed.values()))
    values = tuple(sorted(each.value for each in fixed.values()))
    return Varied(types, values, variants, _rule_against(schema, question, pattern, fixed))


def _rule_against(
    schema: Schema, question: Question, pattern: Pattern, fixed: Mapping[int, FixedValue]
) -> Conditional | None:
    """The rule against a pattern in which one instance has, or lacks, some certain values."""
    situation = question.situation
    if situation.kind == "count" or (situation.kind == "ring" and SHAPES[situation.shape].lacking):
        return None  # these deny more than their pattern does
    held = [step for step in pattern.steps if step.predicate in schema.facts]
    lacked = []
    for absence in pattern.absences:
        names = dict(zip(absence.join.outputs, absence.variables, strict=True))
        step, *more = absence.join.steps
        if more or step.predicate not in schema.facts or not names.keys() >= {*step.variables}:
            return None
        lacked.append(step.but(variables=tuple(names[v] for v in step.variables)))
    variables = dict.fromkeys(v for step in (*held, *lacked) for v in step.variables)
    centre, *loose = [v for v in variables if v not in fixed] or list(variables)[:1]
    found = [_test(schema, step, centre, fixed) for step in (*held, *lacked)]
    tests = [test for test in found if test]
    if loose or len(tests) < len(found):
        return None
    about = schema.player[tests[0].subject]
    own = [Has(subject=about, ranges=_only(fixed[centre]))] if centre in fixed else []
    against: list[Condition] = [*own, *tests[: len(held)], *map(negation, tests[len(held) :])]
    return Conditional(id="", about=about, where=all_of(against[:-1]), then=negation(against[-1]))


def _test(
    schema: Schema, step: PathStep, centre: int, fixed: Mapping[int, FixedValue]
) -> Has | None:
    """That the instance at the centre has a certain value, if that is all that a step says."""
    if len(step.variables) != 2 or centre not in step.variables:
        return None
    roles, at = schema.facts[step.predicate].role_ids, step.variables.index(centre)
    value = fixed.get(step.variables[1 - at])
    return Has(subject=roles[at], value_role=roles[1 - at], ranges=_only(value)) if value else None


def _only(fixed: FixedValue) -> tuple[ValueRange, ...]:
    return (ValueRange(low=fixed.value, high=fixed.value),)


def type_at(schema: Schema, subject: str) -> str:
    """The player of a role, or else the type itself."""
    return schema.player.get(subject, subject)


def other_values(schema: Schema, role: str, shown: set[str | None]) -> list[str]:
    """The rest of a short list, the extremes of an amount, or else the next two."""
    offered = ExampleBuilder(schema, Supplies(schema, schema)).offered(role)
    others = [value for value in islice(offered, _VALUES_TRIED) if value not in shown]
    if len(others) <= _MOST_LISTED:
        return others
    if style_of_type(schema, type_at(schema, role)) in ("amount", "number"):
        data_type = judged_data_type(schema, role)
        least, *_, most = sorted(others, key=lambda value: order_key(data_type, value))
        return [least, most]
    return others[: _MOST_LISTED if restrictions(schema, role) else 2]


def _last_word(schema: Schema, role: str) -> str:
    return "".join(split_words(schema.name_of(type_at(schema, role)))[-1:]).lower()


def is_category(schema: Schema, role: str) -> bool:
    """Whether the values in a role sort instances into a few kinds, as a status does."""
    ranges = [span for rule in restrictions(schema, role) for span in rule.ranges]
    listed = any(span.low is not None and span.low == span.high for span in ranges)
    yes_no = judged_data_type(schema, role).kind == "boolean"
    return listed or yes_no or bool(_CATEGORY.fullmatch(_last_word(schema, role)))


def is_telling(schema: Schema, role: str) -> bool:
    """Whether a rule could turn on the value in a role, as none does on a name, a date or an id."""
    player = schema.player[role]
    if is_category(schema, role):
        return True
    if is_personal(schema, player) or {role} in schema.keys(schema.fact_of[role].id):
        return False
    free_text = schema.types[player].kind == "value" and _FREE_TEXT.fullmatch(
        _last_word(schema, role)
    )
    return not free_text and style_of_type(schema, player) not in (None, "moment", "serial")
