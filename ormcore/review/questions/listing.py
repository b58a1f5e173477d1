"""Which questions stand on the sheet of a type."""

from collections.abc import Iterator, Sequence
from itertools import chain

from ormcore.enforcement import enforceable
from ormcore.progress import Progress
from ormcore.prover.proofs import Prover
from ormcore.review.questions.evidence.shapes import weighed
from ormcore.review.questions.examples.patterns import pattern_of
from ormcore.review.questions.kinds.comparisons import (
    comparison_question,
    comparison_questions,
    comparisons_in,
)
from ormcore.review.questions.kinds.conditions import question_on
from ormcore.review.questions.kinds.hinted import hinted_questions
from ormcore.review.questions.kinds.profiles import free_roles, profile_question, profile_questions
from ormcore.review.questions.kinds.routes import route_questions, short_route_questions
from ormcore.review.questions.kinds.same_values import (
    attributes_of,
    same_values_question,
    same_values_questions,
)
from ormcore.review.questions.kinds.single import minimum_question, questions_about
from ormcore.review.questions.kinds.values import bounds_questions, status_questions
from ormcore.review.questions.placement import (
    is_about_unused_value,
    is_value_like,
    sheet_for,
    subjects_by_sheet,
)
from ormcore.review.questions.question import Question, distinct
from ormcore.review.questions.rules.combinations import RoleCombinations
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import (
    case_for,
    is_absence,
    is_same_fact_twice,
    owner_of,
    profile_of,
    turns_on_values,
    types_of,
)
from ormcore.review.verdicts import Verdicts
from ormcore.schema.constraints import JoinPath, RoleSequence
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema, once_per_schema
from ormcore.schema.situation_kinds import Profile, Situation
from ormcore.sizing.quantities import places_of


class QuestionList:
    """The questions of a schema by type, without their examples."""

    def __init__(self, schema: Schema, verdicts: Verdicts, progress: Progress) -> None:
        self._schema, self._verdicts = schema, verdicts
        self._prover = Prover(enforceable(schema)[0], progress)
        self._by_family: dict[str, RoleCombinations] = {}

    def types(self) -> list[str]:
        """The types that may have a question, most relevant first."""
        return [t for t in subjects_by_sheet(self._schema) if self._may_have_questions(t)]

    def questions(self, type_id: str) -> list[Question]:
        """The questions on one fact at a time, then those on facts together."""
        return [weighed(self._schema, q) for q in self._unweighed(type_id, long_routes=True)]

    def likely_faults(self, type_id: str) -> list[Question]:
        """Those of the questions that look for a missing rule, and a likely one."""
        kept, refused = _last_faults(self._schema), self._verdicts.refused_profiles(type_id)
        last = kept.get(type_id)
        if last is None or last[0] != refused:
            listed = self._unweighed(type_id, long_routes=False)
            faults = [weighed(self._schema, q) for q in listed if q.likely and not q.rule]
            last = kept[type_id] = refused, faults
        return list(last[1])

    def _unweighed(self, type_id: str, long_routes: bool) -> list[Question]:
        together = list(self._together(type_id, long_routes))
        return distinct([*self._one_at_a_time(type_id, together), *together])

    def is_ruled_out(self, question: Question) -> bool:
        """Whether a question looks for a missing rule where the schema or an answer says no.

        That its fact type can have no row at all is no reason: it would silence a whole sheet.
        """
        case, schema = question.case, self._schema
        if question.rule:
            return False
        if question.pattern and forbidding_constraints(schema, question.situation):
            return True
        if case and case.fact in schema.facts:
            return self._prover.is_ruled_out(case) and not self._prover.is_ruled_out(case.fact)
        if profile := profile_of(question.situation):
            return not self._combinations(question.situation.subjects[0]).allows(profile)
        pattern = question.sequences and (question.pattern or pattern_of(schema, question))
        for places in places_of(schema, JoinPath(steps=pattern.steps)).values() if pattern else ():
            roles = Profile.of(tuple(place for place in places if place in schema.roles))
            types = [place for place in places if place in schema.types]
            if not self._combinations(places[0]).allows(roles, *types):
                return True
        return False

    def _may_have_questions(self, type_id: str) -> bool:
        schema = self._schema
        if len(free_roles(schema, type_id)) > 1 and not is_value_like(schema, type_id):
            return True
        asked = chain(self._one_at_a_time(type_id, []), self._together(type_id, False))
        return any(question.likely for question in asked)

    def _combinations(self, subject: str) -> RoleCombinations:
        """What is known of the family of a type, or of a role's player."""
        family = self._schema.family[self._schema.player.get(subject, subject)]
        if family not in self._by_family:
            refused = self._verdicts.refused_profiles(family)
            self._by_family[family] = RoleCombinations(self._schema, family, refused)
        return self._by_family[family]

    def _one_at_a_time(self, type_id: str, together: list[Question]) -> Iterator[Question]:
        schema = self._schema
        played = [schema.fact_of[role.id].id for role in schema.roles_of(type_id)]
        subjects = dict.fromkeys([*subjects_by_sheet(schema)[type_id], *played])
        named = (s for s in subjects if s in schema.types or not is_reference_fact(schema, s))
        profiles = filter(None, (profile_of(q.situation) for q in together if q.likely))
        absent_together = any(p.absent and len(p.subjects) > 1 for p in profiles)
        for question in (q for subject in named for q in questions_about(schema, subject)):
            situation = question.situation
            here = sheet_for(schema, situation) == type_id
            void = is_about_unused_value(schema, question) or is_same_fact_twice(schema, situation)
            if here and not void:
                doubled = is_absence(situation) and not question.rule and absent_together
                yield question.noting(
                    {
                        "two unrelated facts": situation.kind == "several",
                        "an absence that a profile shows": doubled
                        and not _is_attribute(schema, question),
                    }
                )
                yield from filter(None, [minimum_question(question)])
        for subject in subjects_by_sheet(schema)[type_id]:
            yield from bounds_questions(schema, subject)

    def _together(self, type_id: str, long_routes: bool) -> Iterator[Question]:
        schema = self._schema
        if not is_value_like(schema, type_id):
            known = self._combinations(type_id)
            yield from hinted_questions(schema, type_id, known)
            yield from status_questions(schema, type_id)
            yield from profile_questions(schema, type_id, known)
            yield from same_values_questions(schema, type_id, known)
            yield from comparison_questions(schema, type_id, known)
            yield from (route_questions if long_routes else short_route_questions)(schema, type_id)
        for subject in subjects_by_sheet(schema)[type_id]:
            if subject in schema.facts and not schema.facts[subject].derivation:
                yield from comparisons_in(schema, subject)


@once_per_schema
def _last_faults(schema: Schema) -> dict[str, tuple[list[Profile], list[Question]]]:
    """The likely faults last listed by type, with the only answers that bear on them."""
    return {}


def _is_attribute(schema: Schema, absence: Question) -> bool:
    """Whether an absence is of something that an instance has one of, and may well need."""
    (role,) = absence.situation.subjects
    return {role} in schema.keys(absence.subject) and len(schema.fact_of[role].roles) > 1


def rebuilt(schema: Schema, situation: Situation, types: Sequence[str]) -> Iterator[Question]:
    """The questions that may be on a situation, if it is about an instance of one of some types."""
    owner = owner_of(schema, situation.subjects[0])
    if turns_on_values(situation):
        yield question_on(schema, situation)
    elif case := case_for(schema, situation):
        yield Question(situation, case.fact, case=case)
    elif situation.kind == "ring" and schema.is_internal(situation.subjects):
        roles = tuple(role for role in schema.facts[owner].role_ids if role in situation.subjects)
        yield Question(situation, owner, sequences=(RoleSequence(roles=roles),))
    elif profile := profile_of(situation):
        place = {role: at for at, role in enumerate(schema.player)}
        ordered = profile.sorted(place.__getitem__)
        for type_id in sorted(types_of(schema, profile), key=lambda t: -len(schema.lineage(t)))[:1]:
            yield profile_question(schema, type_id, ordered)
    elif situation.kind == "repeat" or situation.kind == "comparison":
        for type_id in types:
            if set(situation.subjects) <= attributes_of(schema, type_id).keys():
                if situation.kind == "repeat":
                    yield same_values_question(schema, type_id, situation.subjects)
                elif question := comparison_question(
                    schema, type_id, situation.subjects, situation.order
                ):
                    yield question
