"""What to change in a schema when an answer disagrees with it."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from ormcore.document import Document
from ormcore.errors import EditError
from ormcore.grid_edits import with_schema
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.readings import fact_phrase
from ormcore.relational.modelling import names
from ormcore.review.answering import Proposal, answered, answered_as_shown
from ormcore.review.answers import answers_by_situation, contradictions, with_answer
from ormcore.review.fixes.candidates import Candidate, candidates, narrowed
from ormcore.review.fixes.changes import edit_sentence
from ormcore.review.fixes.loosening import loosened
from ormcore.review.fixes.merging import with_rule
from ormcore.review.fixes.particulars import particulars
from ormcore.review.fixes.scoping import Scope, scope_of
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.combinations import RoleCombinations
from ormcore.review.questions.rules.forbidding import forbidding_constraints, situation_forbidden_by
from ormcore.review.situations import is_same_fact_twice, occurring, profile_of
from ormcore.review.verdicts import Verdicts
from ormcore.schema.constraints import Frequency
from ormcore.schema.constraints.conditions import ALWAYS
from ormcore.schema.edits.constraints import remove_constraint
from ormcore.schema.edits.deletion import delete_type
from ormcore.schema.edits.fact_types import change_reading, set_player
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Dangling

_OPEN_ENDED = ("count", "value", "size")  # after one more is admitted, the next is asked about
_MOST_PROPOSALS = 2


@dataclass(frozen=True)
class Response:
    """What follows from an answer. The remark is empty when the schema already agrees.

    `exhibit` is what to save the answer for: the example, or the ticked part of it. Where several
    rules fit, answer `deciding` first, and then ask for the response again. While the reason may
    be something particular to the example, `exhibit` is marked `as_shown`.
    """

    exhibit: Exhibit
    remark: str = ""
    proposals: tuple[Proposal, ...] = ()  # the likeliest edit first
    deciding: Exhibit | None = None


def respond(
    document: Document, exhibit: Exhibit, can_happen: bool, ticked: Collection[str] = ()
) -> Response:
    """How a schema can be brought in line with an answer and the ids of the ticked parts."""
    schema = document.schema
    if exhibit.standing == ("allowed" if can_happen else "forbidden"):
        return Response(exhibit)
    if can_happen:
        remark, edited = _to_allow(schema, exhibit)
        proposals = _proposals(schema, edited)
        if proposals and exhibit.standing == "forbidden":
            after = answered(Document(proposals[0].schema), exhibit, True)
            remark += " So would other rules, after this edit." * bool(contradictions(after))
        return Response(exhibit, remark, proposals)
    if forbidding_constraints(schema, exhibit.situation):  # since the example was made
        return Response(exhibit)
    finder = ExampleFinder(schema)
    if exhibit.prompt:
        smaller = narrowed(schema, exhibit.question, ticked)
        if smaller is None:
            remark = "Tick one more." if ticked else exhibit.prompt
            return Response(_unexplained(schema, exhibit), remark)
        if smaller.situation != exhibit.situation:
            exhibit = finder.narrowed(exhibit, smaller) or exhibit
    return _to_forbid(answered(document, exhibit, False), finder, exhibit)


def concluded(
    document: Document,
    asked: Exhibit,
    can_happen: bool | None,
    response: Response,
    proposal: Proposal | None = None,
    comment: str | None = None,
) -> Document:
    """The document with an answer to `asked`, as far as its response has got, and with any edit."""
    if response.exhibit.as_shown and proposal is None:  # else `asked` would come up again
        return answered_as_shown(document, asked, can_happen, comment)
    return answered(document, response.exhibit, can_happen, proposal, comment)


def with_limit(document: Document, exhibit: Exhibit, most: int) -> Document:
    """The document in which what an example shows twice can happen, but at most so many times."""
    roles = document.schema.fact_of[exhibit.situation.subjects[0]].role_ids
    rule = Frequency(
        id="", roles=tuple(r for r in roles if r in exhibit.situation.subjects), high=most
    )
    schema = with_rule(loosened(document.schema, exhibit.situation), rule)
    beyond = f"{exhibit.sentence.removesuffix('.')}, and so on, {most + 1} times in all."
    document = with_answer(document, occurring(rule.roles, most + 1), False, beyond)
    return with_schema(answered(document, exhibit, True), schema)


def _proposals(schema: Schema, edited: Iterable[Schema], reach: str = "") -> tuple[Proposal, ...]:
    by_sentence = {edit_sentence(schema, after): after for after in edited}
    return tuple(Proposal(text, after, reach) for text, after in by_sentence.items() if text)


def _to_allow(schema: Schema, exhibit: Exhibit) -> tuple[str, list[Schema]]:
    stated = [rule for rule in exhibit.constraints if rule in schema.constraint]
    if is_same_fact_twice(schema, exhibit.situation):
        advice = "To tell two such facts apart, give the fact type another role, such as a date."
        return f"A fact is only ever recorded once. {advice}", []
    if exhibit.standing == "implied":
        remark = "No one rule forbids this, but these do together."
        if not stated:
            remark = "A data type or a domain size leaves too few values for this."
        return remark, [remove_constraint(schema, rule) for rule in stated]
    edited = [loosened(schema, exhibit.situation)]
    if exhibit.situation.kind in _OPEN_ENDED and len(stated) == 1:
        edited.append(remove_constraint(schema, stated[0]))
    return "The schema forbids this.", edited


def _to_forbid(document: Document, finder: ExampleFinder, exhibit: Exhibit) -> Response:
    schema, verdicts = document.schema, Verdicts(document.schema, document.answers)
    edited: list[Schema] = []
    reach = ""
    for candidate in candidates(schema, exhibit.question):
        if any(verdicts.can_happen(q.situation) for q in (*candidate.checks, *candidate.assumes)):
            continue
        if any(_needs_a_follow_up(verdicts, finder, question) for question in candidate.assumes):
            continue
        if deciding := _deciding(verdicts, finder, candidate):
            if edited:
                break
            remark = "More than one rule fits. Can this happen?"
            return Response(
                _unexplained(schema, exhibit), remark, (), _unexplained(schema, deciding)
            )
        if not edited:
            scope = scope_of(verdicts, finder, _refused(finder, candidate, exhibit))
            if scope.follow_up or scope.narrow:
                return _narrowed(schema, replace(exhibit, as_shown=True), scope)
            reach = scope.reach
        with suppress(EditError):
            edited.append(with_rule(schema, candidate.rule))
        if edited and (not candidate.assumes or len(edited) == _MOST_PROPOSALS):
            break
    if exhibit.situation.kind == "dangling":
        return _to_refer(schema, exhibit, exhibit.situation)
    proposals = _proposals(schema, edited, reach)
    if exhibit.standing == "implied":
        remark = "That follows from other rules, but the schema does not say so itself."
        return Response(exhibit, remark if proposals else "", proposals)
    if not proposals:
        remark = "The schema allows this, and no single constraint forbids just this."
        return Response(exhibit, remark)
    remark = "The schema allows this." + _conflict(document, exhibit, proposals[0])
    return Response(exhibit, remark, proposals)


def _to_refer(schema: Schema, exhibit: Exhibit, situation: Dangling) -> Response:
    """The edit by which the target plays a role in the place of a plain value."""
    role, *others = situation.roles
    plain = schema.player[role]
    if others or situation.where != ALWAYS or value_type_of(schema, situation.target) is None:
        return Response(exhibit, "The schema allows this, and no single edit forbids just this.")
    edited = set_player(_named_in_reading(schema, role, situation.target), role, situation.target)
    if schema.types[plain].kind == "value" and not edited.roles_of(plain):
        edited = delete_type(edited, plain)
    target = schema.name_of(situation.target)
    text = f"Add the rule that each {schema.name_of(plain)} is that of an existing {target}. "
    text += f"It then reads “{fact_phrase(edited, schema.fact_of[role].id)}”."
    for rule in schema.constraints_on(role, plain):
        if rule.id not in edited.constraint:
            text += f" The model loses “{verbalize_constraint(schema, rule)}”"
    return Response(exhibit, "The schema allows this.", (Proposal(text, edited),))


def _named_in_reading(schema: Schema, role: str, target: str) -> Schema:
    """Moves what a value's name says into the reading: "has Creator Id" to "has creator User"."""
    fact = schema.fact_of[role]
    first = fact.readings[0] if fact.readings else None
    if first is None or first.text != "{0} has {1}" or first.roles[1] != role:
        return schema
    owner, plain = (names.words_of(schema.name_of(schema.player[r])) for r in first.roles)
    own = names.without_prefix(plain, owner)
    words = names.role_words(own, names.words_of(schema.name_of(target)))
    return change_reading(
        schema, fact.id, 0, first.but(text=f"{{0}} {names.predicate(words)} {{1}}")
    )


def _unexplained(schema: Schema, shown: Exhibit) -> Exhibit:
    """An example whose particulars have not been asked about yet."""
    return replace(shown, as_shown=any(particulars(schema, shown)))


def _needs_a_follow_up(verdicts: Verdicts, finder: ExampleFinder, question: Question) -> bool:
    """Whether a situation may be refused for a particular, and so cannot be assumed unasked."""
    facts = (finder.schema.fact_of.get(role) for role in question.parts)
    shown = any(fact and fact.roles[1:] for fact in facts) and finder.exhibit(question, False)
    scope = scope_of(verdicts, finder, shown) if shown and shown.allowed else Scope()
    return scope.narrow or scope.follow_up is not None


def _refused(finder: ExampleFinder, candidate: Candidate, exhibit: Exhibit) -> Exhibit:
    """The example that a candidate rests on: the one that decided for it, or else the first."""
    for check in candidate.checks:
        if check.situation != exhibit.situation and check.pattern and profile_of(check.situation):
            shown = finder.exhibit(check, explain=False)
            return shown if shown and shown.allowed else exhibit
    return exhibit


def _narrowed(schema: Schema, exhibit: Exhibit, scope: Scope) -> Response:
    if scope.follow_up:
        return Response(exhibit, scope.ask, (), scope.follow_up)
    with suppress(EditError):
        if scope.rule:
            after = with_rule(schema, scope.rule)
            forbidden = situation_forbidden_by(after, scope.rule)
            proposals = tuple(
                replace(proposal, narrowed_to=forbidden)
                for proposal in _proposals(schema, [after], scope.reach)
            )
            return Response(exhibit, "The schema allows this.", proposals)
    return Response(exhibit, "The schema allows this, and no single constraint forbids just this.")


def _deciding(verdicts: Verdicts, finder: ExampleFinder, candidate: Candidate) -> Exhibit | None:
    """The first check of a candidate that neither an answer nor the schema settles."""
    for check in candidate.checks:
        unanswered = check.situation not in verdicts.by_situation
        if (
            unanswered
            and verdicts.can_happen(check.situation) is None
            and _fits(finder.schema, check)
        ):
            shown = finder.exhibit(check, explain=False)
            if shown and shown.allowed:
                return shown
    return None


def _fits(schema: Schema, question: Question) -> bool:
    profile = profile_of(question.situation)
    return not profile or RoleCombinations(schema, question.subject).allows(profile)


def _conflict(document: Document, exhibit: Exhibit, proposal: Proposal) -> str:
    """A warning if an edit goes against an earlier "Can happen" on the same roles."""
    answers, subjects = answers_by_situation(document).items(), set(exhibit.situation.subjects)
    near = tuple(
        a for situation, a in answers if a.can_happen and subjects & set(situation.subjects)
    )
    for found in contradictions(replace(document, schema=proposal.schema, answers=near)):
        return f" The rule goes against an earlier answer: “{found.answer.sentence}” can happen."
    return ""
