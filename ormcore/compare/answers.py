"""The saved answers that the old schema agrees with and the new one contradicts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ormcore.compare.results import Difference
from ormcore.compare.translation import Translation
from ormcore.document import Answer, Document
from ormcore.review.answers import Contradiction, contradictions
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import applies, owner_of


def with_answers(
    differences: list[Difference], way: Translation, old: Document, new: Document
) -> list[Difference]:
    """The differences, each with the answers that it contradicts. The way leads to the new."""
    result = list(differences)
    for answer, earlier, found in _newly_contradicted(way, old, new):
        situation = found.answer.narrowed_to or found.answer.situation
        rules, side = set(found.constraints), "old" if answer.can_happen else "new"
        if earlier and not answer.can_happen:
            was = earlier.narrowed_to or earlier.situation
            rules = {rule.id for rule in forbidding_constraints(old.schema, was)}
        about = {owner_of(new.schema, subject) for subject in situation.subjects}
        ranked = [
            (
                each.allowed_by == side and bool(rules.intersection(each.constraints)),
                each.allowed_by == side and bool(about.intersection(each.subjects.get("new", ()))),
                -at,
            )
            for at, each in enumerate(result)
        ]
        by_rule, by_subject, at = max(ranked, default=(False, False, 0))
        if by_rule or by_subject:
            result[-at] = replace(result[-at], answers=(*result[-at].answers, answer))
        elif differences:
            result.append(
                Difference(
                    answer.sentence,
                    "old" if answer.can_happen else "new",
                    found.message,
                    tuple(sorted(rules)),
                    subjects={"new": (found.subject,)},
                    answers=(answer,),
                )
            )
    return result


def _newly_contradicted(
    way: Translation, old: Document, new: Document
) -> Iterator[tuple[Answer, Answer | None, Contradiction]]:
    """Each answer as it was saved, as it is about the old schema, and what the new says to it."""
    saved = {moved.situation: (moved, answer) for moved, answer in _carried(way, old.answers)}
    saved |= {answer.situation: (answer, answer) for answer in new.answers}
    asked = Document(new.schema, answers=tuple(moved for moved, _ in saved.values()))
    for found in contradictions(asked):
        earlier = next((moved for moved, _ in _carried(way.back, [found.answer])), None)
        if not (earlier and contradictions(Document(old.schema, answers=(earlier,)))):
            yield saved[found.answer.situation][1], earlier, found


def _carried(way: Translation, answers: Iterable[Answer]) -> Iterator[tuple[Answer, Answer]]:
    for answer in (each for each in answers if applies(way.source, each.situation)):
        situation = way.situation(answer.situation)
        narrow = answer.narrowed_to and way.situation(answer.narrowed_to)
        if situation and (narrow or not answer.narrowed_to):
            yield answer.but(situation=situation, narrowed_to=narrow), answer
