"""A question as a sentence: about its example, or else in general terms."""

from ormcore.checker.cases import Witness
from ormcore.checker.constraints import judged_data_type
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, sentence, several, with_article
from ormcore.language.examples import verbalize_case
from ormcore.language.readings import fact_phrase
from ormcore.review.clauses import ClauseWriter, joined
from ormcore.review.questions import Question
from ormcore.review.shapes import SHAPES
from ormcore.review.topics import Topic, case_for
from ormcore.schema.constraints import Mandatory
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

_ABSENCES_SPELT_OUT = 3
_AMOUNTS = {"<": "is less than", "=": "equals", ">": "is greater than"}
_MOMENTS = {"<": "is before", "=": "is the same as", ">": "is after"}


def example_sentence(
    view: Schema, population: Population, question: Question, witness: Witness
) -> str:
    return sentence(_clause(view, ClauseWriter(view, population), question, witness))


def general_sentence(schema: Schema, question: Question) -> str:
    """For a question that has no example."""
    if case := question.case or case_for(schema, question.topic):
        return verbalize_case(schema, case)
    if question.topic.kind == "size":
        return sentence(_size(schema, question.topic))
    assert question.rule is not None
    return f"There is an exception to this: {verbalize_constraint(schema, question.rule)}"


def _clause(view: Schema, speaker: ClauseWriter, question: Question, witness: Witness) -> str:
    topic, (facts, keys) = question.topic, witness
    match topic.kind:
        case "repeat" if len(facts) == 1:
            return f"it is recorded twice that {speaker.each(facts)[0]}"
        case "repeat" if not facts:
            return "two different instances have none of the parts that identify them"
        case "repeat" if question.case and question.case.fact not in view.facts:
            shared = {view.fact_of[role].id for role in topic.subjects}
            alike = joined(speaker.merged([each for each in facts if each[0] in shared]))
            rest = joined(speaker.merged([each for each in facts if each[0] not in shared]))
            return ", while ".join(filter(None, (alike, rest)))
        case "several":
            return ", while ".join(speaker.merged(facts))
        case "absent":
            return _absent(view, speaker, question, keys[0])
        case "count":
            counted = listing(speaker.known_as(key, facts) for key in keys)
            return f"{joined(speaker.merged(facts))}, and that is all for {counted}"
        case "ring":
            said = joined(speaker.each(facts))
            if lacking := SHAPES[topic.detail].lacking:
                pair = tuple(keys[number] for number in lacking)
                return f"{said}, but {speaker.lack(question.sequences[0], pair)}"
            return said
        case "overlap":
            kinds = [each for side in question.sequences for each in speaker.membership(side, keys)]
            return joined(kinds + speaker.each(facts))
        case "outside":
            first, second = question.sequences
            said = joined(speaker.membership(first, keys) + speaker.each(facts))
            return f"{said}, but {speaker.lack(second, keys)}"
        case "value" if all(is_reference_fact(view, fact) for fact, _ in facts):
            type_id = view.player.get(topic.subjects[0], topic.subjects[0])
            return f"there is {with_article(speaker.term(keys[0], type_id, full=True))}"
        case "comparison":
            return f"{joined(speaker.each(facts))}, where {_compared(view, speaker, topic, keys)}"
        case "size":
            return _size(view, topic)
    return joined(speaker.merged(facts))


def _absent(view: Schema, speaker: ClauseWriter, question: Question, key: str) -> str:
    rule = question.rule if isinstance(question.rule, Mandatory) else None
    roles = rule.roles if rule and question.case is None else question.topic.subjects
    if rule and rule.implied and len(roles) > _ABSENCES_SPELT_OUT:
        term = speaker.term(key, view.mandatory_player(rule) or "", full=True)
        return f"there is {with_article(term)}, of which nothing else is known"
    return joined([speaker.absence(role, key) for role in roles])


def _compared(view: Schema, speaker: ClauseWriter, topic: Topic, keys: tuple[str, ...]) -> str:
    timed = judged_data_type(view, topic.subjects[0]).kind in ("date", "time", "datetime")
    left, right = (
        speaker.term(k, view.player[r]) for k, r in zip(keys, topic.subjects, strict=True)
    )
    return f"{left} {(_MOMENTS if timed else _AMOUNTS)[topic.detail]} {right}"


def _size(schema: Schema, topic: Topic) -> str:
    subject, count = topic.subjects[0], int(topic.detail)
    arrow = schema.subtyping.get(subject)
    name = schema.name_of(arrow.subtype if arrow else schema.player.get(subject, subject))
    counted = {0: f"is no {name}", 1: f"is just one {name}"}.get(count)
    there = f"there {counted or f'are exactly {count} {several(name)}'}"
    fact = schema.fact_of.get(subject)
    return f"{there} in “{fact_phrase(schema, fact.id)}”" if fact else there
