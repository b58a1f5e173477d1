"""The least part of a schema in which a question can be put."""

from ormcore.review.topics import owner_of
from ormcore.schema.constraints import Constraint, sequences_of, subjects_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.view import restrict


def minimal_view(schema: Schema, subject: str, *rules: Constraint) -> Schema:
    """The view that holds a fact type or an object type, and all that some constraints touch."""
    shown = [subject]
    if subject in schema.objectifier:
        shown.append(schema.objectifier[subject].id)
    for rule in rules:
        shown += [owner_of(schema, each) for each in subjects_of(rule)]
        for step in (s for each in sequences_of(rule) for s in join_of(schema, each).steps):
            shown.append(step.predicate)
            if step.object is not None:
                shown.append(schema.objectifier[step.predicate].id)
    return restrict(schema, shown)
