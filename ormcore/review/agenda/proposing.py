"""The rule that an entry proposes, found without an example and without editing the schema."""

from ormcore.language.constraints import verbalize_constraint
from ormcore.relational.mapping import Mapping
from ormcore.review.agenda.entries import Proposed
from ormcore.review.fixes.candidates import candidates
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.conditions import reference_sentence
from ormcore.schema.model import Schema


def proposed(schema: Schema, mapping: Mapping | None, question: Question) -> tuple[Proposed, ...]:
    """The first rule that `respond` tries, once for each constraint that it takes in SQL."""
    situation = question.situation
    if situation.kind == "dangling" and mapping:
        from ormcore.relational.references import reference_declarations  # it loads sqlglot

        sentence = reference_sentence(schema, situation.roles[0], schema.name_of(situation.target))
        sql = reference_declarations(mapping, situation.roles[0], situation.target)
    elif candidate := next(candidates(schema, question), None):
        sentence, sql = verbalize_constraint(schema, candidate.rule), []
        if mapping:
            from ormcore.relational.rules.declarations import declarations

            sql = declarations(schema, mapping, candidate.rule)
    else:
        return ()
    return tuple(Proposed(sentence, each) for each in sql) or (Proposed(sentence),)
