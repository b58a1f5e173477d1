"""`incomplete`: what a schema has yet to state, such as an identifier, and what is assumed."""

from ormcore.findings.finding import Finding, grouped
from ormcore.language.readings import fact_phrase
from ormcore.schema.gaps import GapKind, gaps
from ormcore.schema.model import Schema

_MESSAGES: dict[GapKind, str] = {
    "roles": "The fact type {name} has no roles.",
    "player": "“{phrase}” has a role without a player, so it gets no examples.",
    "reading": "The fact type {name} has no reading.",
    "uniqueness": "“{phrase}” has no uniqueness constraint, so one over all its roles is assumed.",
    "short_key": "“{phrase}” is not elementary: a uniqueness constraint leaves out more than one "
    "of its roles, so it can be split into smaller fact types.",
    "identifier": "{name} has no identifier, so its instances are only numbered.",
    "data_type": "{name} has no data type.",
}


def incomplete_findings(schema: Schema) -> list[Finding]:
    """One finding for each gap. A sketch lacks many data types, so those are grouped in one."""
    found: list[Finding] = []
    untyped: list[Finding] = []
    for gap in gaps(schema):
        examine = (gap.subject,) if gap.subject in schema.facts else ()
        phrase = fact_phrase(schema, gap.subject) if examine else ""
        message = _MESSAGES[gap.kind].format(name=schema.name_of(gap.subject), phrase=phrase)
        finding = Finding("incomplete", gap.subject, message, gap.constraints, examine)
        (untyped if gap.kind == "data_type" else found).append(finding)
    return found + grouped(untyped)
