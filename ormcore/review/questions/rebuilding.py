"""The question on a topic that a schema no longer raises by itself."""

from collections.abc import Iterator, Sequence

from ormcore.review.questions.comparisons import comparison_question
from ormcore.review.questions.profiles import profile_question
from ormcore.review.questions.question import Question
from ormcore.review.questions.same_values import attributes_of, same_values_question
from ormcore.review.topics import Profile, Topic, case_for, owner_of, profile_of, types_of
from ormcore.schema.constraints import RoleSequence
from ormcore.schema.model import Schema


def rebuilt(schema: Schema, topic: Topic, types: Sequence[str]) -> Iterator[Question]:
    """The questions that may be on a topic, if it is about an instance of one of some types."""
    owner = owner_of(schema, topic.subjects[0])
    if case := case_for(schema, topic):
        yield Question(topic, case.fact, case=case)
    elif topic.kind == "ring" and schema.is_internal(topic.subjects):
        roles = tuple(role for role in schema.facts[owner].role_ids if role in topic.subjects)
        yield Question(topic, owner, sequences=(RoleSequence(roles=roles),))
    elif profile := profile_of(topic):
        place = {role: at for at, role in enumerate(schema.player)}
        ordered = Profile(*(tuple(sorted(roles, key=place.__getitem__)) for roles in profile))
        for type_id in sorted(types_of(schema, profile), key=lambda t: -len(schema.lineage(t)))[:1]:
            yield profile_question(schema, type_id, ordered)
    elif topic.kind in ("repeat", "comparison"):
        for type_id in types:
            if set(topic.subjects) <= attributes_of(schema, type_id).keys():
                if topic.kind == "repeat":
                    yield same_values_question(schema, type_id, topic.subjects)
                elif question := comparison_question(schema, type_id, topic.subjects, topic.detail):
                    yield question
