"""What the answers so far say of a situation, be it in so many words or by implication."""

from collections.abc import Iterable
from itertools import combinations

from ormcore.document import Answer
from ormcore.review.questions.question import Question
from ormcore.review.situations import applies, profile_of, types_of, verdict_on_situation
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.situation_kinds import Profile, Situation
from ormcore.sizing.quantities import quantity_of

Memberships = tuple[set[str], set[str]]
"""The roles and types that an instance is in, and those that it is not in."""


class Verdicts:
    """The answers that apply to a schema, indexed."""

    def __init__(self, schema: Schema, answers: Iterable[Answer]) -> None:
        self._schema = schema
        self.by_situation = {a.situation: a for a in answers if applies(schema, a.situation)}
        self._about: dict[str, list[tuple[Situation, bool]]] = {}
        for situation, answer in self.by_situation.items():
            for subject in situation.subjects if verdict_on_situation(answer) is not None else ():
                self._about.setdefault(subject, []).append((situation, bool(answer.can_happen)))

    def answer_to(self, question: Question) -> Answer | None:
        """The answer to a question itself, or to its stand-in."""
        saved = self.by_situation.get(question.situation)
        return saved or (question.stand_in and self.by_situation.get(question.stand_in.situation))

    def refused_profiles(self, type_id: str) -> list[Profile]:
        """The profiles that were ruled out for a type or its relatives."""
        schema, family = self._schema, self._schema.family[type_id]
        refused = (
            situation
            for situation, a in self.by_situation.items()
            if verdict_on_situation(a) is False
        )
        profiles = filter(None, map(profile_of, refused))
        return [p for p in profiles if schema.family[schema.player[p.subjects[0]]] == family]

    def can_happen(self, situation: Situation) -> bool | None:
        """The verdict that follows from the answers; None if they leave it open.

        A situation can happen if it is part of one that can, and cannot if a part of it cannot.
        """
        if answer := self.by_situation.get(situation):
            return verdict_on_situation(answer)
        related = dict(pair for s in situation.subjects for pair in self._about.get(s, ()))
        for other, can_happen in related.items():
            if self._is_part(situation, other) if can_happen else self._is_part(other, situation):
                return can_happen
        return None

    def settles(self, situation: Situation) -> bool:
        """Whether asking would tell nothing new. For facts that go together, pairs are enough."""
        if self.can_happen(situation) is not None:
            return True
        profile = profile_of(situation)
        if not self._about or not profile or profile.absent or len(profile.present) < 3:
            return False
        pairs = combinations(profile.present, 2)
        return all(self.can_happen(Profile.of(pair).sorted()) for pair in pairs)

    def _is_part(self, part: Situation, whole: Situation) -> bool:
        """Whether whatever shows the second situation also shows the first."""
        if (inner := profile_of(part)) and (outer := profile_of(whole)):
            has, lacks = memberships(self._schema, inner)
            all_has, all_lacks = memberships(self._schema, outer)
            return has <= all_has and lacks <= all_lacks
        if part.kind == "comparison" and whole.kind == "comparison" and part.order == whole.order:
            return tuple(role for role in whole.roles if role in part.roles) == part.roles
        if part.kind == "repeat" and whole.kind == "repeat" and part.route == whole.route:
            return set(part.roles) <= set(whole.roles)
        return False


@cached_per_schema
def memberships(schema: Schema, profile: Profile) -> Memberships:
    """All that an instance with a profile is known to be in, and not to be in."""
    types = {above for known in types_of(schema, profile) for above in schema.lineage(known)}
    played = {quantity_of(schema, role) for role in profile.present}
    return played | types, {quantity_of(schema, role) for role in profile.absent}
