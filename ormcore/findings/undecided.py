"""`undecided`: what the analysis left out, and where it ran out of budget."""

from collections.abc import Iterable

from ormcore.enforcement import why_unenforceable
from ormcore.findings.finding import Finding, grouped
from ormcore.language.english import with_article
from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import KIND_NAMES, subjects_of
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import owner_of, quantity_of


def analysable(schema: Schema) -> tuple[Schema, list[Finding]]:
    """The schema that is analysed, with its true lower bounds, and notes on what that leaves out.

    A deontic constraint forbids no population, so nothing is lost with it.
    """
    kept, notes = [], []
    for constraint in schema.constraints:
        if constraint.deontic:
            continue
        if why := why_unenforceable(schema, constraint):
            owners = (owner_of(schema, quantity_of(schema, s)) for s in subjects_of(constraint))
            subject, kind = next(owners, ""), with_article(KIND_NAMES[constraint.kind])
            where = f" on {_term(schema, subject)}" if subject else ""
            message = f"The analysis leaves out {kind}{where}. {why}"
            notes.append(_note(schema, subject, message, constraint.id))
        else:
            kept.append(constraint)
    return schema.with_constraints(kept), notes + _derivations(schema)


def out_of_budget_findings(schema: Schema, subjects: Iterable[str]) -> list[Finding]:
    """One note for all the types on which the solver gave up."""
    message = "The solver ran out of budget on {}, so it may be stricter than it looks."
    notes = [_note(schema, s, message.format(_term(schema, s))) for s in dict.fromkeys(subjects)]
    return grouped(notes)


def _derivations(schema: Schema) -> list[Finding]:
    derivable: list[ObjectType | FactType] = [*schema.object_types, *schema.fact_types]
    message = "The analysis leaves out the derivation rule of {}."
    notes = [
        _note(schema, element.id, message.format(_term(schema, element.id)), element.derivation.id)
        for element in derivable
        if element.derivation
    ]
    return grouped(notes)


def _term(schema: Schema, subject: str) -> str:
    return (
        f"“{fact_phrase(schema, subject)}”" if subject in schema.facts else schema.name_of(subject)
    )


def _note(schema: Schema, subject: str, message: str, *constraints: str) -> Finding:
    examine = (subject,) if subject in schema.facts else ()
    return Finding("undecided", subject, message, constraints, examine)
