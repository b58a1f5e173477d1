"""The smallest edit after which a situation cannot happen."""

from ormcore.review.questions import Question
from ormcore.review.shapes import SHAPES, strongest
from ormcore.review.topics import narrower_external
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    Frequency,
    Mandatory,
    Ring,
    Uniqueness,
)
from ormcore.schema.edits.constraints import add_constraint, replace_constraint
from ormcore.schema.model import Schema


def forbidding(schema: Schema, question: Question) -> Constraint | None:
    """The weakest constraint that forbids a significant case or a ring shape by itself."""
    topic, case = question.topic, question.case
    if topic.kind == "ring":
        pair, weakest = question.sequences[0], SHAPES[topic.detail].forbidden_by
        return Ring(id="", roles=pair.roles, path=pair.path, properties=(weakest,))
    if case is None:
        return None
    match topic.kind:
        case "absent":
            return Mandatory(id="", roles=case.roles)
        case "several":
            role = schema.facts[case.fact].role_ids[0]
            return Cardinality(id="", subject=role, ranges=(CountRange(high=1),))
        case "repeat" if case.fact in schema.facts:
            return Uniqueness(id="", roles=case.roles)
        case "repeat":
            return narrower_external(schema, case)
    if case.kind == "least":
        return Frequency(id="", roles=case.roles, low=case.count + 1)
    return Frequency(id="", roles=case.roles, high=case.count - 1)


def tightened(schema: Schema, question: Question) -> Schema | None:
    """A ring or a frequency that is there already is sharpened. None if no edit says it."""
    new = forbidding(schema, question)
    if new is None:
        return None
    placed = (each for each in schema.constraints_on(*question.topic.subjects) if not each.deontic)
    for old in placed:
        if isinstance(old, Ring) and isinstance(new, Ring) and set(old.roles) == set(new.roles):
            # With both symmetry and no mutual pairs, no two instances could be related at all.
            yielding = "symmetric" if question.topic.detail == "mutual" else None
            kept = (each for each in old.properties if each != yielding)
            properties = strongest([*kept, *new.properties])
            return replace_constraint(schema, old.but(properties=properties))
        if isinstance(old, Frequency) and isinstance(new, Frequency) and old.roles == new.roles:
            narrower = old.but(low=max(old.low, new.low), high=new.high or old.high)
            empty = narrower.high is not None and narrower.high < narrower.low
            return None if empty else replace_constraint(schema, narrower)
    return add_constraint(schema, new)
