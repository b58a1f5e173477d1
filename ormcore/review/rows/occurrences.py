"""The constraint whose violations are the occurrences of a question's situation."""

from ormcore.review.fixes.candidates import where_both
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.forbidding import weakest_rule
from ormcore.review.situations import types_of
from ormcore.schema.constraints import (
    Conditional,
    Constraint,
    SetComparison,
    Uniqueness,
    ValueComparison,
)
from ormcore.schema.constraints.conditions import Has, all_of, negation
from ormcore.schema.constraints.operators import operator_for
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import ORDERS, Profile

_PLAIN_SHAPES = ("loop", "mutual", "one way")  # rules against the others forbid smaller ones too


def rule_against_just(schema: Schema, question: Question) -> Constraint | None:
    """A rule that only this situation breaks. A wider one would answer what the rows never show."""
    situation = question.situation
    match situation.kind:
        case "instance" | "twins" | "bounds":
            return situation.rule
        case "ring" if situation.shape in _PLAIN_SHAPES and question.sequences:
            return weakest_rule(schema, question)
        case "repeat" if question.case:
            return weakest_rule(schema, question)
        case "repeat" if not situation.route:
            return Uniqueness(id="", roles=situation.roles)
        case "comparison" if len(situation.roles) == 2:
            first, second = situation.roles
            operator = operator_for({-1, 0, 1} - {ORDERS[situation.order]})
            if operator:
                return ValueComparison(id="", roles=(first, second), operator=operator)
        case "profile":
            return _against_profile(schema, question, situation)
        case "sequences" if len(question.sequences) == 2 and not question.rule:
            if situation.relation == "disagree":
                return where_both(schema, *question.sequences)
            if situation.relation == "overlap":
                return SetComparison(id="", kind="exclusion", sequences=question.sequences)
            return SetComparison(id="", kind="subset", sequences=question.sequences)
    return None


def _against_profile(schema: Schema, question: Question, profile: Profile) -> Constraint | None:
    def has(role: str) -> Has:
        return Has(subject=schema.subtyping[role].subtype if role in schema.subtyping else role)

    types = [schema.player[role] for role in profile.subjects]
    types += [question.subject] if question.subject in schema.types else types_of(schema, profile)
    about = max(types, key=lambda type_id: len(schema.lineage(type_id)))
    where = all_of([*map(has, profile.present), *(negation(has(role)) for role in profile.absent)])
    return Conditional(id="", about=about, then=negation(where))
