"""The example of a difference as the review would put it: a question, a table and a sentence."""

from collections.abc import Iterable, Iterator
from itertools import islice

from ormcore.captions.assignment import Captions
from ormcore.checker import Violation, breaches
from ormcore.compare.results import Difference, Side
from ormcore.compare.shrinking import shrunk
from ormcore.compare.witnesses import built_example, cut_to, elements_of, filled, span
from ormcore.enforcement import enforceable
from ormcore.examples.repair.search import Found
from ormcore.language.english import sentence
from ormcore.language.facts import ClauseWriter
from ormcore.language.grammar import joined
from ormcore.progress import Progress
from ormcore.review.questions.examples.exhibits import Example, Exhibit
from ormcore.review.questions.examples.occurrences import simplest_occurrence
from ormcore.review.questions.examples.presentation import in_words, reading_order
from ormcore.review.questions.kinds.single import questions_testing
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import occurring, owner_of
from ormcore.review.wording.plain import Cell, PlainQuestion, plain_question
from ormcore.review.wording.values import on_value, quoted
from ormcore.schema.constraints import Conditional, Constraint, Has, subjects_of
from ormcore.schema.constraints.conditions import ALWAYS, all_of, any_of, negation
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.schema.situation_kinds import (
    InstanceWhere,
    OneValue,
    Situation,
    Size,
    Twins,
    Unrecognised,
)
from ormcore.schema.view import restrict

_MOST_BUILT = 3  # of the ways to break one rule; then the solver takes over
_MOST_QUESTIONS = 40  # of one rule; an exclusion of many roles has one for each pair


def questions_against(schema: Schema, rule: Constraint) -> list[Question]:
    """The ways to only just break a rule, which need not be one of the schema's own."""
    subject = owner_of(schema, subjects_of(rule)[0])
    if rule.kind == "conditional":
        return [Question(each, each.about, rule) for each in _breaking(schema, rule)]
    found = list(islice(questions_testing(schema, subject, rule), _MOST_QUESTIONS))
    ways = [way for question in found for way in in_a_fact(schema, question)]
    return [*_beyond_partial_keys(schema, rule), *ways]


def _beyond_partial_keys(schema: Schema, rule: Constraint) -> Iterator[Question]:
    """Where a schema has a key among some instances only, the example says that it has others."""
    if rule.kind != "uniqueness" or rule.path:
        return
    near = (key for key in schema.constraints_on(*rule.roles) if not key.deontic)
    if among := [twins for key in near if (twins := _partial_key(schema, key, set(rule.roles)))]:
        first = among[0]
        twins = first.but(where=negation(any_of(t.where for t in among if t.about == first.about)))
        yield Question(twins, twins.about, twins.rule)


def _partial_key(schema: Schema, key: Constraint, roles: set[str]) -> Twins | None:
    """What a constraint forbids, if it is a key of these roles under a condition or a flag."""
    if key.kind == "conditional" and key.about and key.unique and key.where != ALWAYS:
        twins = Twins(about=key.about, agree=key.unique, where=key.where)
        return twins if {has.valued for has in key.unique} == roles else None
    if key.kind != "uniqueness" or key.path or not roles < set(key.roles):
        return None
    flags = [role for role in key.roles if role not in roles]
    facts = {role: schema.fact_of[role].role_ids for role in key.roles}
    if any(len(facts[role]) != 1 + (role in roles) for role in key.roles):
        return None
    agree = [Has(subject=n, value_role=r) for r in key.roles for n in facts[r] if n != r]
    where = all_of(Has(subject=flag) for flag in flags)
    return Twins(about=schema.player[flags[0]], agree=tuple(agree), where=where)


def in_a_fact(schema: Schema, question: Question) -> list[Question]:
    """A question, and before it the same about somebody's value, if it is about a value alone."""
    situation, rule = question.situation, question.rule
    if situation.kind != "value" or rule is None or situation.subject not in schema.types:
        return [question]
    is_value = schema.types[situation.subject].kind == "value"
    roles = [role.id for role in schema.roles_of(situation.subject)[:1] if is_value]
    return [
        *(
            Question(situation.but(subject=r), owner_of(schema, r), rule.but(subject=r))
            for r in roles
        ),
        question,
    ]


def _breaking(schema: Schema, rule: Conditional) -> Iterator[InstanceWhere | Twins]:
    about, *also = schema.types_under(rule)
    if rule.unique is not None:
        twins = Twins(about=about, agree=rule.unique, where=rule.where)
        yield from [twins, twins.but(but_for_case=True)][: 1 + rule.ignore_case]
    elif not also:
        for given, then in rule.implications:
            yield InstanceWhere(about=about, where=all_of([given, negation(then)]))


def told_breach(
    schema: Schema, side: Side, rule: Constraint, population: Population, breach: Violation
) -> Difference:
    """A breach that the solver found, as the first question that it happens to answer."""
    usual = questions_against(schema, rule)
    subject, exact = subjects_of(rule)[0], list[Situation]()
    if rule.kind == "value":
        value = population.value_of(
            schema, breach.instances[0], schema.player.get(subject, subject)
        )
        exact = [OneValue(subject=subject, value=value or "")]
    elif rule.kind == "cardinality":
        exact = [Size(subject=subject, count=len(breach.instances))]
    elif rule.kind == "frequency":
        exact = [occurring(rule.roles, count) for count in range(1, len(breach.facts) + 1)]
        exact = [e for n, e in enumerate(exact, 1) if n < rule.low or n > (rule.high or n)]
    sides = usual[0].sequences if usual else ()
    owner = owner_of(schema, subject)
    for question in (*usual, *(Question(each, owner, rule, sequences=sides) for each in exact)):
        if found := told(schema, side, question, population):
            return found
    return _as_facts(schema, side, rule, population, breach)


def example_of(
    schema: Schema, side: Side, questions: Iterable[Question], progress: Progress
) -> Difference | None:
    """The first of some questions that an example can be built for, with that example."""
    open_ones = (each for each in questions if not forbidding_constraints(schema, each.situation))
    for question in islice(open_ones, _MOST_BUILT):
        population = built_example(schema, question, progress)
        if not population or (question.rule and not breaches(schema, population, question.rule)):
            continue
        if found := told(schema, side, question, population):
            return found
    return None


def _view_of(schema: Schema, elements: Iterable[str], population: Population) -> Schema:
    return restrict(enforceable(schema)[0], [*elements, *filled(population)])


def told(
    schema: Schema, side: Side, question: Question, population: Population
) -> Difference | None:
    """A population that one side allows, as the example of a question; None if it is not one."""
    elements = elements_of(schema, question)
    view = _view_of(schema, elements, population)
    population = cut_to(view, population)
    if (witness := simplest_occurrence(view, population, question)) is None:
        return None
    rule = question.rule

    def shows(rest: Population) -> bool:
        occurs = simplest_occurrence(view, rest, question) is not None
        return occurs and (rule is None or bool(breaches(schema, rest, rule)))

    if (least := shrunk(schema, population, witness, shows)) is not population:
        view = _view_of(schema, elements, least)
        population = cut_to(view, least)
    found = Found(population, {}, (), 0, 0)
    captions = Captions(schema, view, population, reading_order(view, question, found))
    shown = in_words(captions, question, found, None)
    asked, situation = plain_question(schema, shown), question.situation
    if situation.kind == "value":  # "anything but a or b?" would say more than is allowed
        asked = asked._replace(text=value_question(schema, situation.subject, situation.value))
    return Difference(
        shown.full_text,
        side,
        question=asked,
        shown=shown,
        population=population,
        subjects={side: tuple(elements)},
    )


def value_question(schema: Schema, subject: str, value: str, described: str = "") -> str:
    """Whether a type or a role can have a value, or one that is `described`."""
    text = on_value(schema, subject, described or quoted(schema, subject, value))
    return f"{text[0].upper()}{text[1:]}?"


def _as_facts(
    schema: Schema, side: Side, rule: Constraint, population: Population, breach: Violation
) -> Difference:
    """A breach that no question describes, as a list of its facts."""
    elements = span(schema, rule)
    witness = breach.facts, breach.instances
    population = shrunk(schema, population, witness, lambda p: breach in breaches(schema, p, rule))
    view = _view_of(schema, elements, population)
    population = cut_to(view, population)
    captions = Captions(schema, view, population)
    writer = ClauseWriter(captions, set(elements))
    facts = breach.facts or [(f, row) for f in elements for row in population.facts.get(f, ())]
    clauses = [writer.clause(fact) for fact in facts]
    clauses = clauses or [f"there is {writer.known_as(key)}" for key in breach.instances]
    said = sentence(f"{joined(clauses)}, and that is all" if clauses else "there is nothing at all")
    witness = tuple(facts), breach.instances
    example = Example(captions, witness, tuple(facts), tuple(writer.keys), tuple(elements))
    question = Question(Unrecognised(roles=subjects_of(rule), name=rule.kind), elements[0], rule)
    rows = tuple((Cell(sentence(clause)),) for clause in clauses)
    return Difference(
        said,
        side,
        question=PlainQuestion("Can this be all that is known?", ("Facts",) * bool(rows), rows),
        shown=Exhibit(question, "allowed", said, example),
        population=population,
        subjects={side: tuple(elements)},
    )
