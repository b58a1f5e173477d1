"""A question as a sentence: about its example, or else in general terms."""

from itertools import product

from ormcore.captions.assignment import value_term
from ormcore.checker.cases import Witness
from ormcore.examples.genpop.builder import PopulationBuilder
from ormcore.language.bounds import data_kind, literal
from ormcore.language.conditions import side_clause
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, sentence, several, with_article
from ormcore.language.examples import verbalize_case
from ormcore.language.facts import ClauseWriter
from ormcore.language.grammar import joined, linked
from ormcore.language.readings import fact_phrase, fill, player_names, reading_from
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.forbidding import forbidding_constraints, weakest_rule
from ormcore.review.questions.rules.shapes import SHAPES
from ormcore.review.situations import case_for, owner_of, relation_in
from ormcore.review.wording.routes import lack, route
from ormcore.review.wording.together import order_phrase
from ormcore.review.wording.values import value_role
from ormcore.schema.constraints import Mandatory, RoleSequence
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Row
from ormcore.schema.situation_kinds import InstanceWhere, Size, Twins

_ABSENCES_SPELT_OUT = 3


def general_sentence(schema: Schema, question: Question) -> str:
    """A question that has no example, in general terms."""
    if case := question.case or case_for(schema, question.situation):
        return verbalize_case(schema, case)
    if question.situation.kind == "size":
        return sentence(_size(schema, question.situation))
    if question.situation.kind == "instance":
        rule, where = question.situation.rule, question.situation.where
        return sentence(side_clause(schema, rule, where, shared=False))
    broken = question.rule or weakest_rule(schema, question)
    broken = broken or forbidding_constraints(schema, question.situation)[0]
    return f"There is an exception to this: {verbalize_constraint(schema, broken)}"


def example_clause(writer: ClauseWriter, question: Question, witness: Witness) -> str:
    """What an example of one fact type or one constraint shows."""
    view, situation, (facts, keys) = writer.view, question.situation, witness
    match situation.kind:
        case "repeat" if len(facts) == 1:
            return f"it is recorded twice that {writer.clause(facts[0])}"
        case "repeat" if not facts:
            pair = listing(writer.known_as(key) for key in keys)
            return f"{pair or 'two instances'} have none of the parts that identify them"
        case "repeat" if question.case and question.case.fact not in view.facts:
            shared = {view.fact_of[role].id for role in situation.subjects}
            alike = joined(writer.merged([fact for fact in facts if fact[0] in shared]))
            rest = joined(writer.merged([fact for fact in facts if fact[0] not in shared]))
            return ", while ".join(filter(None, (alike, rest)))
        case "several":
            return ", while ".join(writer.merged(facts))
        case "profile" if not situation.present:
            return _absent(writer, question, keys[0])
        case "count":
            counted = listing(writer.known_as(key, facts) for key in keys)
            return f"{joined(writer.merged(facts))}, and that is all for {counted}"
        case "ring":
            said = joined([writer.clause(fact) for fact in facts])
            if lacking := SHAPES[situation.shape].lacking:
                pair_of_keys = tuple(keys[number] for number in lacking)
                return f"{said}, but {lack(writer, question.sequences[0], pair_of_keys)}"
            return said
        case "profile" | "sequences" if relation_in(situation) in ("overlap", "outside"):
            first, second = question.sequences
            said = _row(writer, first, keys)
            subject = writer.term(keys[0], view.player[first.roles[0]])
            if relation_in(situation) == "overlap":
                return linked(said, "and", _row(writer, second, keys), subject)
            return linked(said, "but", lack(writer, second, keys), subject)
        case "value" | "bounds" if all(is_reference_fact(view, fact) for fact, _ in facts):
            type_id = view.player.get(situation.subjects[0], situation.subjects[0])
            return _existing(writer, keys[0], type_id)
        case "value" | "bounds":
            return writer.clause(facts[0])
        case "instance" | "twins":
            return _instances(writer, situation, witness)
        case "dangling":
            target = view.name_of(situation.target)
            return f"{joined(writer.merged(facts))}, but there is no such {target}"
        case "comparison":
            left, right = (writer.captions[key].text for key in keys)
            order = order_phrase(view, situation.subjects[0], situation.order)
            said = joined([writer.clause(fact) for fact in facts])
            return f"{said} ({'the same' if situation.order == '=' else f'{left} {order} {right}'})"
        case "size":
            (subject,) = situation.subjects
            writer.keys.update(dict.fromkeys(keys, view.player.get(subject, subject)))
            writer.tell(owner := owner_of(view, subject))
            for row in writer.captions.population.facts.get(owner, ()):
                writer.tell_fact((owner, row))
            return _size(view, situation)
    return joined(writer.merged(facts))


def _instances(writer: ClauseWriter, situation: InstanceWhere | Twins, witness: Witness) -> str:
    """What some instances have and lack, of all that a condition speaks of."""
    view, (facts, keys) = writer.view, witness
    members = writer.captions.population.instances
    has, lacks = writer.merged(facts), []
    for key, subject in product(keys, dict.fromkeys(h.subject for h in situation.rule.reads)):
        owner = owner_of(view, subject)
        if owner in view.facts:
            at = view.position[subject]
            if not any(fact == owner and row[at] == key for fact, row in facts):
                lacks.append(writer.absence(subject, key))
        elif owner not in view.lineage(situation.about) and (arrows := view.arrows_from(owner)):
            term, holds = writer.term(key, situation.about), key in members[owner]
            (has if holds else lacks).append(writer.membership(arrows[0].id, term, holds))
    if not has and not lacks:
        return _existing(writer, keys[0], situation.about)
    if not has or not lacks:
        return joined(has or lacks)
    if situation.kind == "twins":
        return f"{joined(has)}, while {joined(lacks)}"
    return linked(joined(has), "but", joined(lacks), writer.term(keys[0], situation.about))


def _existing(writer: ClauseWriter, key: str, type_id: str) -> str:
    """That some instance has a value: "some Book has Pages 0", "there is a Product 100"."""
    schema, term = writer.captions.schema, writer.term(key, type_id, full=True)
    value = writer.captions.population.value_of(writer.view, key, type_id)
    if not value:
        return f"there is {with_article(term)}"
    if role := value_role(schema, type_id):
        fact = schema.fact_of[role]
        if not is_reference_fact(schema, fact.id):
            own = {role: value_term(schema, value, type_id, type_id, fact.id, full=True)}
            some = {other: "some" for other in fact.role_ids if other != role}
            return fill(reading_from(fact), player_names(schema, fact) | own, some)
        type_id = next(other.player for other in fact.roles if other.id != role)
    if schema.types[type_id].kind == "value":
        written = literal(data_kind(schema, type_id), value)
        return f"some value of {schema.name_of(type_id)} is {written}"
    return f"there is {with_article(value_term(schema, value, type_id, type_id, None, True))}"


def _row(writer: ClauseWriter, sequence: RoleSequence, row: Row) -> str:
    """That a role sequence has a row."""
    view = writer.view
    if arrow := view.subtyping.get(sequence.roles[0]) if sequence.path is None else None:
        return writer.membership(arrow.id, writer.term(row[0], arrow.supertype))
    join, builder = join_of(view, sequence), PopulationBuilder(view, writer.captions.population)
    binding = next(builder.bindings(join.steps, dict(zip(join.outputs, row, strict=True))))
    return route(writer, join.steps, binding, join.outputs[0])


def _absent(writer: ClauseWriter, question: Question, key: str) -> str:
    view, rule = writer.view, question.rule if isinstance(question.rule, Mandatory) else None
    roles = rule.roles if rule and question.case is None else question.situation.subjects
    if not rule or len(roles) == 1:
        return joined([writer.absence(role, key) for role in roles])
    subject = writer.term(key, view.mandatory_player(rule) or "", full=True)
    clauses = [writer.absence(role, key, subject) for role in roles]
    if rule.implied and len(roles) > _ABSENCES_SPELT_OUT:
        return f"{subject} exists, but nothing else is known about it"
    own = [clause for clause in clauses if clause.startswith(f"{subject} ")]
    phrases = [*own[:1], *(clause.removeprefix(f"{subject} ") for clause in own[1:])]
    return joined([joined(phrases)] * bool(own) + [c for c in clauses if c not in own])


def _size(schema: Schema, situation: Size) -> str:
    subject, count = situation.subject, situation.count
    arrow = schema.subtyping.get(subject)
    name = schema.name_of(arrow.subtype if arrow else schema.player.get(subject, subject))
    counted = {0: f"is no {name}", 1: f"is just one {name}"}.get(count)
    there = f"there {counted or f'are exactly {count} {several(name)}'}"
    fact = schema.fact_of.get(subject)
    return f"{there} in “{fact_phrase(schema, fact.id)}”" if fact else there
