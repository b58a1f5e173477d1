"""What the answers so far say of a situation, be it in so many words or by implication."""

from collections.abc import Iterable
from itertools import combinations

from ormcore.document import Answer
from ormcore.review.topics import (
    Profile,
    Topic,
    applies,
    profile_of,
    profile_topic,
    topic_of,
    types_of,
    verdict_on_topic,
)
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import quantity_of

Memberships = tuple[set[str], set[str]]
"""The roles and types that an instance is in, and those that it is not in."""


class Verdicts:
    """The answers that apply to a schema, indexed."""

    def __init__(self, schema: Schema, answers: Iterable[Answer]) -> None:
        self._schema = schema
        self.by_topic = {topic_of(a): a for a in answers if applies(schema, topic_of(a))}
        self._about: dict[str, list[tuple[Topic, bool]]] = {}
        for topic, answer in self.by_topic.items():
            for subject in topic.subjects if verdict_on_topic(answer) is not None else ():
                self._about.setdefault(subject, []).append((topic, bool(answer.can_happen)))

    def refused_profiles(self, type_id: str) -> list[Profile]:
        """The profiles that were ruled out for a type or its relatives."""
        schema, family = self._schema, self._schema.family[type_id]
        refused = (topic for topic, a in self.by_topic.items() if verdict_on_topic(a) is False)
        profiles = filter(None, map(profile_of, refused))
        return [p for p in profiles if schema.family[schema.player[sum(p, ())[0]]] == family]

    def can_happen(self, topic: Topic) -> bool | None:
        """The verdict that follows from the answers; None if they leave it open.

        A situation can happen if it is part of one that can, and cannot if a part of it cannot.
        """
        if answer := self.by_topic.get(topic):
            return verdict_on_topic(answer)
        related = dict(pair for s in topic.subjects for pair in self._about.get(s, ()))
        for other, can_happen in related.items():
            if self._is_part(topic, other) if can_happen else self._is_part(other, topic):
                return can_happen
        return None

    def settles(self, topic: Topic) -> bool:
        """Whether asking would tell nothing new. For facts that go together, pairs are enough."""
        if self.can_happen(topic) is not None:
            return True
        profile = profile_of(topic)
        if not self._about or not profile or profile.absent or len(profile.present) < 3:
            return False
        pairs = combinations(profile.present, 2)
        return all(self.can_happen(profile_topic(Profile(pair))) for pair in pairs)

    def _is_part(self, part: Topic, whole: Topic) -> bool:
        """Whether whatever shows the second situation also shows the first."""
        if (inner := profile_of(part)) and (outer := profile_of(whole)):
            has, lacks = self._memberships(inner)
            all_has, all_lacks = self._memberships(outer)
            return has <= all_has and lacks <= all_lacks
        if (part.kind, part.detail) != (whole.kind, whole.detail):
            return False
        if part.kind == "comparison":
            return tuple(s for s in whole.subjects if s in part.subjects) == part.subjects
        return part.kind == "repeat" and set(part.subjects) <= set(whole.subjects)

    def _memberships(self, profile: Profile) -> Memberships:
        schema = self._schema
        types = {above for known in types_of(schema, profile) for above in schema.lineage(known)}
        played = {quantity_of(schema, role) for role in profile.present}
        return played | types, {quantity_of(schema, role) for role in profile.absent}
