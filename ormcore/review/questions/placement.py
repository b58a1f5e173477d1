"""A sheet is the questions about one object type. This orders the sheets, and places a question."""

from ormcore.document import Answer
from ormcore.forest.relevance import c_weights
from ormcore.review.questions.question import Question
from ormcore.review.situations import is_absence, owner_of, profile_of
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.model import Schema, cached_per_schema, once_per_schema
from ormcore.schema.situation_kinds import Situation
from ormcore.values.domains.domain import restrictions
from ormcore.values.meaning import is_measure


@cached_per_schema
def is_value_like(schema: Schema, type_id: str) -> bool:
    """Whether the instances of a type only describe others, as dates, amounts and codes do.

    Nobody asks whether there can be a date on which nothing happened.
    """
    if schema.types[type_id].kind == "value":
        return True
    if value_type_of(schema, type_id) is None or schema.subtypes(type_id):
        return False
    for role in schema.roles_of(type_id):
        fact = schema.fact_of[role.id].id
        if not is_reference_fact(schema, fact) and {role.id} in schema.keys(fact):
            return False
    listed = (r for rule in restrictions(schema, type_id) for r in rule.ranges)
    return not schema.supertypes(type_id) and (any(listed) or is_measure(schema, type_id))


@once_per_schema
def _ranks(schema: Schema) -> dict[str, int]:
    weights = c_weights(schema)
    order = sorted(weights, key=lambda t: (is_value_like(schema, t), weights[t]))
    return {type_id: rank for rank, type_id in enumerate(order)}


@once_per_schema
def subjects_by_sheet(schema: Schema) -> dict[str, list[str]]:
    """For each type that has a sheet, most relevant first, the fact types and types on it."""
    found: dict[str, list[str]] = {}
    for subject in [*(fact.id for fact in schema.fact_types if fact.complete), *schema.types]:
        found.setdefault(sheet_of(schema, subject), []).append(subject)
    return {type_id: found[type_id] for type_id in _ranks(schema) if type_id in found}


@cached_per_schema
def sheet_of(schema: Schema, subject: str) -> str:
    """The type on whose sheet a fact type or an object type is asked about."""
    if fact := schema.facts.get(subject):
        keys = schema.keys(subject)
        return min(
            fact.roles,
            key=lambda role: (
                is_value_like(schema, role.player),
                schema.types[role.player].kind == "value",
                {role.id} not in keys,
                not any(role.id in key for key in keys),
                _ranks(schema)[role.player],
            ),
        ).player
    if not is_value_like(schema, subject):
        return subject
    facts = [schema.fact_of[role.id].id for role in schema.roles_of(subject)]
    homes = [sheet_of(schema, fact) for fact in facts]
    homes += [
        sheet_of(schema, schema.fact_of[role.id].id)
        for home in homes
        if is_value_like(schema, home)
        for role in schema.roles_of(home)
    ]
    return min(homes, key=_ranks(schema).__getitem__, default=subject)


def sheet_of_answer(schema: Schema, answer: Answer) -> str:
    """The type on whose sheet an answer that still applies was given."""
    known = answer.sheet in subjects_by_sheet(schema)
    return answer.sheet if known else sheet_for(schema, answer.situation)


def sheet_for(schema: Schema, situation: Situation) -> str:
    """The type on whose sheet a question about a constraint or a case stands."""
    if profile_of(situation):
        players = (schema.player[role] for role in situation.subjects)
        player = max(players, key=lambda type_id: len(schema.lineage(type_id)))
        if not is_value_like(schema, player):
            return player
    return sheet_of(schema, owner_of(schema, situation.subjects[0]))


def is_about_unused_value(schema: Schema, question: Question) -> bool:
    """Whether it only asks for a date on which nothing happened, which means nothing to anybody."""
    situation, rule = question.situation, question.rule
    unused = is_absence(situation) and is_value_like(schema, schema.player[situation.subjects[0]])
    return unused and (rule is None or is_implied(rule))
