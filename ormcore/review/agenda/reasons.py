"""Why a question from a sheet is asked."""

from ormcore.language.constraints import verbalize_constraint
from ormcore.review.questions.question import Question
from ormcore.review.situations import relation_in
from ormcore.schema.model import Schema

_BY_KIND = {
    "repeat": "No key stops this.",
    "several": "Nothing limits how many there are.",
    "count": "Nothing sets a least number.",
    "ring": "It relates things of one kind, and no rule says in which ways.",
    "comparison": "The values can be compared, but no rule puts them in order.",
}


def reason_for(schema: Schema, question: Question) -> str:
    """Why a question is worth asking, in a sentence."""
    situation = question.situation
    if question.rule:
        return f"It tests a rule: {verbalize_constraint(schema, question.rule, brief=True)}"
    if situation.kind == "sequences":
        if relation_in(situation) == "overlap":
            return "These relate the same things, and no rule keeps them apart."
        return "These relate the same things, and no rule makes them agree."
    if situation.kind == "profile" and not situation.absent:
        return "No rule keeps these apart."
    if situation.kind == "profile" and situation.present:
        return "No rule says that one of these calls for another."
    if situation.kind == "profile":
        return "All of these are optional." if situation.absent[1:] else "It is optional."
    return _BY_KIND.get(situation.kind, "No rule forbids this.")
