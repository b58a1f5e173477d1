"""An example of facts together in words: its sentence, its parts, and a table if it is long."""

from collections.abc import Sequence
from typing import NamedTuple

from ormcore.checker import Fact
from ormcore.examples.genpop.builder import Binding, variables_of
from ormcore.examples.repair.patterns import Pattern
from ormcore.language.english import several, with_article
from ormcore.language.facts import ClauseWriter
from ormcore.language.grammar import joined, linked
from ormcore.language.readings import fact_phrase, predicate_from, reading_from, spoken_roles
from ormcore.review.questions.examples.exhibits import Part
from ormcore.review.questions.question import Question
from ormcore.review.situations import relation_in
from ormcore.review.wording.phrases import MOST_SPELT_OUT, other_details
from ormcore.review.wording.routes import lack, route
from ormcore.schema.constraints import PathStep
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import judged_data_type
from ormcore.words import starts_with_verb

_MOST_WORDS = 32
_MOST_LINKS = 3  # of two routes in one sentence
_MOST_PARTS = 4  # more are easier to read as a table
_AMOUNTS = {"<": "is less than", "=": "equals", ">": "is more than"}
_MOMENTS = {"<": "is before", "=": "is the same as", ">": "is after"}


class ExampleClause(NamedTuple):
    """An example as a clause. If it is `tabular`, the rows of its parts say the rest."""

    clause: str
    parts: tuple[Part, ...] = ()
    tabular: bool = False


def together(writer: ClauseWriter, question: Question, binding: Binding) -> ExampleClause:
    """The wording of a question that has a pattern."""
    pattern = question.pattern
    assert pattern is not None
    if question.sequences:
        return ExampleClause(_routes(writer, question, pattern, binding))
    if question.situation.kind == "repeat":
        return _same_values(writer, question, pattern, binding)
    if question.situation.kind == "comparison":
        return _comparison(writer, question, pattern, binding)
    return _profile(writer, question, pattern, binding)


def order_phrase(view: Schema, role: str, order: str) -> str:
    """How a value in a role stands to another: "is before", or "is less than"."""
    timed = judged_data_type(view, role).kind in ("date", "time", "datetime")
    return (_MOMENTS if timed else _AMOUNTS)[order]


def _is_short(clause: str, parts: Sequence[Part]) -> bool:
    return len(parts) <= _MOST_PARTS and len(clause.split()) <= _MOST_WORDS


def _about(parts: Sequence[Part], lead: str) -> str:
    """Parts in a row: first the verb phrases after `lead`, then the whole clauses."""
    phrases = [part.text for part in parts if not part.has_subject]
    clauses = [part.text for part in parts if part.has_subject]
    return joined([f"{lead}{joined(phrases)}"] * bool(phrases) + clauses)


def _part(role: str, clause: str, subject: str, row: tuple[str, str], holds: bool = True) -> Part:
    phrase = clause.removeprefix(f"{subject} ")
    leads = phrase != clause and starts_with_verb(phrase)
    return Part(role, phrase if leads else clause, holds, row, not leads)


def heading(view: Schema, role: str) -> str:
    """What a role says of its player: "was sold by Agent"."""
    if arrow := view.subtyping.get(role):
        return f"is {with_article(view.name_of(arrow.subtype))}"
    fact = view.fact_of[role]
    phrase = fact_phrase(view, fact.id, role)
    own = f"{view.name_of(view.player[role])} "
    return phrase.removeprefix(own) if predicate_from(fact, role) else phrase


def _fact(step: PathStep, binding: Binding) -> Fact:
    return step.predicate, tuple(binding[variable] for variable in step.variables)


def _played(writer: ClauseWriter, role: str, fact: Fact, subject: str) -> Part:
    view = writer.view
    spoken = spoken_roles(reading_from(view.fact_of[role], role))
    others = (fact[1][view.position[other]] for other in spoken if other != role)
    value = ", ".join(writer.name(key) for key in others) or "yes"
    clause = writer.clause(fact, role, {role: subject})
    return _part(role, clause, subject, (heading(view, role), value))


def _profile(
    writer: ClauseWriter, question: Question, pattern: Pattern, binding: Binding
) -> ExampleClause:
    view, subject = writer.view, writer.term(binding[0], question.subject, full=True)
    steps = {c: s for s in pattern.steps for c, v in variables_of(view, s).items() if v == 0}
    played = len(question.parts) - len(pattern.absences)
    parts = []
    for at, role in enumerate(question.parts):
        if at >= played:
            none = "none" if role in view.fact_of and view.fact_of[role].roles[1:] else "no"
            clause = writer.absence(role, binding[0], subject)
            parts.append(_part(role, clause, subject, (heading(view, role), none), holds=False))
        elif role in view.subtyping:
            clause = writer.membership(role, subject)
            parts.append(_part(role, clause, subject, (heading(view, role), "yes")))
        else:
            parts.append(_played(writer, role, _fact(steps[role], binding), subject))
    has = _about(parts[:played], f"{subject} ")
    continues = played and not any(part.has_subject for part in parts[:played])
    lacks = _about(parts[played:], "" if continues else f"{subject} ")
    clause = ", but ".join(filter(None, (has, lacks)))
    if _is_short(clause, parts):
        return ExampleClause(clause, tuple(parts))
    tabular = not _is_short(has, parts[:played])
    has = f"{subject} has all of these at once" if tabular else has
    missing = question.parts[played:]
    if len(missing) > MOST_SPELT_OUT or not _is_short(lacks, ()):
        rest = other_details(writer.captions.schema, question.subject, question.parts, len(missing))
        lacks = f"{'' if continues else f'{subject} '}has {rest}"
    return ExampleClause(", but ".join(filter(None, (has, lacks))), tuple(parts), tabular)


def _attributes(
    writer: ClauseWriter, question: Question, pattern: Pattern, binding: Binding, subject: str
) -> list[Part]:
    """What instance 0 has in each of the far roles that are a question's parts."""
    view, parts = writer.view, []
    for role in question.parts:
        step = next(s for s in pattern.steps if s.predicate == view.fact_of[role].id)
        near = next(column for column, v in variables_of(view, step).items() if v == 0)
        fact = _fact(step, binding)
        if near in view.roles:
            parts.append(_played(writer, near, fact, subject)._replace(id=role))
            continue
        key, kind = fact[1][view.position[role]], view.name_of(view.player[role])
        term = writer.term(key, view.player[role], full=True)
        name = view.roles[role].name
        text = f"has {term} as its {name}" if name else f"is for {term}"
        parts.append(Part(role, text, True, (name or kind, writer.name(key))))
    for step in pattern.steps:
        if step.predicate in view.facts:
            writer.tell_fact(_fact(step, binding))
    return parts


def _same_values(
    writer: ClauseWriter, question: Question, pattern: Pattern, binding: Binding
) -> ExampleClause:
    one, other = (writer.term(binding[at], question.subject, full=True) for at in (0, 1))
    parts = _attributes(writer, question, pattern, binding, "each of them")
    two = f"{one} and {other} are different, yet"
    if one == other or (
        writer.captions[binding[0]].shared and "(" in one
    ):  # they agree in what they are called by
        two = f"there are two different {several(writer.view.name_of(question.subject))}, and"
    clause = f"{two} {_about(parts, 'each ')}"
    if _is_short(clause, parts):
        return ExampleClause(clause, tuple(parts))
    return ExampleClause(f"{two} they are alike in all of these", tuple(parts), tabular=True)


def _comparison(
    writer: ClauseWriter, question: Question, pattern: Pattern, binding: Binding
) -> ExampleClause:
    view, situation = writer.view, question.situation
    assert situation.kind == "comparison"
    values = [writer.captions[binding[fixed.variable]].text for fixed in pattern.values]
    order = order_phrase(view, situation.subjects[0], situation.order)
    remark = f"{values[0]} {order} {values[1]}" if len(values) == 2 else f"each {order} the next"
    remark = (
        ("the same" if len(values) == 2 else "all the same") if situation.order == "=" else remark
    )
    if question.subject in view.facts:
        return ExampleClause(f"{writer.clause(_fact(pattern.steps[0], binding))} ({remark})")
    subject = writer.term(binding[0], question.subject, full=True)
    parts = _attributes(writer, question, pattern, binding, subject)
    clause = f"{_about(parts, f'{subject} ')} ({remark})"
    if _is_short(clause, parts):
        return ExampleClause(clause, tuple(parts))
    clause = f"{subject} has these values ({remark})"
    return ExampleClause(clause, tuple(parts), tabular=True)


def _routes(writer: ClauseWriter, question: Question, pattern: Pattern, binding: Binding) -> str:
    view, (first, second) = writer.view, question.sequences
    taken = len(join_of(view, first).steps)
    one = route(writer, pattern.steps[:taken], binding, 0)
    row = tuple(binding[at] for at in range(len(first.roles)))
    subject = writer.term(binding[0], question.subject)
    if relation_in(question.situation) == "outside":
        return linked(one, "but", lack(writer, second, row), subject)
    steps = pattern.steps[taken:]
    other = route(writer, steps, binding, 0)
    # A variant's table shows what is lacking.
    if question.situation.kind == "variant" or relation_in(question.situation) == "overlap":
        return linked(one, "and", other, subject)
    if _is_determined(view, steps):
        long = len(pattern.steps) > _MOST_LINKS
        return f"{one}. But {other}" if long else linked(one, "but", other, subject)
    return f"{linked(one, 'and', other, subject)}, but {lack(writer, second, row)}"


def _is_determined(view: Schema, steps: Sequence[PathStep]) -> bool:
    """Whether steps from variable 0 have only one end, which then goes without saying."""
    known = {0}
    for step in steps:
        columns = variables_of(view, step)
        given = {column for column, variable in columns.items() if variable in known}
        if step.predicate not in given and not any(k <= given for k in view.keys(step.predicate)):
            return False
        known.update(columns.values())
    return True
