"""The rule that an entry proposes, found without an example and without editing the schema."""

from ormcore.document import RowCounts
from ormcore.language.constraints import verbalize_constraint
from ormcore.relational.mapping import Mapping
from ormcore.review.agenda.entries import Proposed
from ormcore.review.fixes.candidates import candidates
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.conditions import reference_sentence
from ormcore.schema.model import Schema


def proposed(
    schema: Schema, mapping: Mapping | None, question: Question, counts: RowCounts | None = None
) -> tuple[Proposed, ...]:
    """The first rule that `respond` tries, once for each constraint that it takes in SQL."""
    situation = question.situation
    if situation.kind == "dangling":
        from ormcore.relational.references import reference_declarations  # it loads sqlglot

        role, target = situation.roles[0], situation.target
        sentence = reference_sentence(schema, role, schema.name_of(target))
        sql = reference_declarations(mapping, role, target) if mapping else []
    elif candidate := next(candidates(schema, question), None):
        sentence, sql = verbalize_constraint(schema, candidate.rule), []
        if mapping:
            from ormcore.relational.rules.declarations import declarations

            sql = declarations(schema, mapping, candidate.rule)
    else:
        return ()
    return tuple(Proposed(sentence, each, counts) for each in sql) or (
        Proposed(sentence, None, counts),
    )
