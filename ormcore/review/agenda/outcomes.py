"""Answers to several questions at once, with the edits that follow, as one step."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from ormcore.document import Document
from ormcore.grid_edits import with_schema
from ormcore.progress import Progress, silent
from ormcore.review.agenda.entries import Entry, Member, Outcome, Unsettled
from ormcore.review.answering import answered
from ormcore.review.answers import without_answer
from ormcore.review.fixes.proposals import concluded, respond
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.examples.minimal_view import minimal_view
from ormcore.review.situations import owner_of
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.edits.consequences import reconstrained, restructured
from ormcore.schema.elements import FactType
from ormcore.schema.model import Schema


def answer_entry(
    document: Document,
    entry: Entry,
    can_happen: bool | None,
    ticked: Collection[str] | None = None,
    comment: str | None = None,
    progress: Progress = silent,
) -> Outcome:
    """An answer for the members whose ids are ticked, or for all. The others stay open.

    None is "Not sure".
    """
    members = [member for member in entry.members if ticked is None or member.id in ticked]
    whole = bool(entry.members[0].columns)
    if [member.id for member in members] == [entry.id]:
        return outcome_of(document, [(entry.shown, can_happen)], whole, comment, progress)
    # An edit looks over its whole schema, so each table is edited apart, and all are put back once.
    answers, edits, unsettled = document.answers, list[str](), list[Unsettled]()
    parts: list[tuple[Schema, Schema]] = []
    for member in members:
        part = _around(document.schema, member)
        shown = entry.shown if member.id == entry.id else None
        if shown := shown or ExampleFinder(part).exhibit(member.question, explain=False):
            apart = Document(part, answers=answers)
            outcome = outcome_of(apart, [(shown, can_happen)], whole, comment, progress)
            answers = outcome.applied.answers
            edits += outcome.edits
            unsettled += outcome.unsettled
            parts += [(part, outcome.applied.schema)] * bool(outcome.edits)
    kept = replace(document, answers=answers)
    applied = with_schema(kept, _put_back(document.schema, parts)) if parts else kept
    return Outcome(applied, kept, tuple(edits), tuple(unsettled))


def _around(schema: Schema, member: Member) -> Schema:
    """The part of a schema that holds a member's table, and all that its question speaks of."""
    roles = (role.id for role in schema.roles_of(member.sheet))
    own = [role for role in roles if {role} in schema.keys(schema.fact_of[role].id)]
    named = (owner_of(schema, place) for place in (*member.question.situation.subjects, *own))
    return minimal_view(schema, [member.sheet, *named], ())


def _put_back(schema: Schema, parts: list[tuple[Schema, Schema]]) -> Schema:
    """A schema with the edits to some of its parts, each given as it was before and after."""
    gone, recast = set[str](), dict[str, FactType]()
    new: dict[str, Constraint] = {}
    for before, after in parts:
        for rule in before.constraints:
            # A type that its part no longer needs may be in use elsewhere, with its rules.
            if after.constraint.get(rule.id) != rule and before.types.keys().isdisjoint(
                set(subjects_of(rule)) - after.types.keys()
            ):
                gone.add(rule.id)
        new |= {c.id: c for c in after.constraints if before.constraint.get(c.id) != c}
        roles = (role for role, player in after.player.items() if before.player[role] != player)
        recast |= {after.fact_of[role].id: after.fact_of[role] for role in roles}
    rules = (*(c for c in schema.constraints if c.id not in gone), *new.values())
    if not recast:
        return reconstrained(schema, schema.with_constraints(rules))
    facts = tuple(recast.get(fact.id, fact) for fact in schema.fact_types)
    unused = {role.player for fact in recast for role in schema.facts[fact].roles}
    unused -= {role.player for fact in facts for role in fact.roles}
    types = tuple(t for t in schema.object_types if t.id not in unused or t.kind != "value")
    return restructured(schema, schema.but(object_types=types, fact_types=facts, constraints=rules))


def outcome_of(
    document: Document,
    verdicts: Iterable[tuple[Exhibit, bool | None]],
    whole: bool = False,
    comment: str | None = None,
    progress: Progress = silent,
) -> Outcome:
    """Saves each answer, and makes the first edit that `respond` proposes for it.

    With `whole`, all the parts of an example count as ticked.
    """
    applied, edits, unsettled = document, [], []
    with_real_values: list[tuple[Exhibit, bool]] = []
    for shown, can_happen in verdicts:
        progress("Working out the rules")
        if can_happen is None:
            applied = answered(applied, shown, None, comment=comment)
            continue
        response = respond(applied, shown, can_happen, shown.question.parts if whole else ())
        proposal = next(iter(response.proposals), None)
        applied = concluded(applied, shown, can_happen, response, proposal, comment)
        if proposal:
            edits.append(proposal.sentence)
            with_real_values += [(shown, can_happen)] * bool(shown.question.stand_in)
        elif response.remark:
            unsettled.append(Unsettled(shown, can_happen, response))
    kept = replace(document, answers=applied.answers)
    for shown, can_happen in with_real_values:  # without its rule, an answer may not keep them
        kept = answered(without_answer(kept, shown.situation), shown, can_happen, comment=comment)
    return Outcome(applied, kept, tuple(edits), tuple(unsettled))
