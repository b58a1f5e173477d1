"""One thing that the plausibility check has to say."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from ormcore.schema.constraints import Constraint
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import span_of

if TYPE_CHECKING:
    from ormcore.data.checking import Verdict

Severity = Literal["error", "warning", "note"]
FindingKind = Literal[
    "empty", "forced", "capped", "suspicious", "incomplete", "redundant", "undecided",
    "contradicted", "sample", "import",  # about a document rather than its schema
    "broken", "discouraged",  # by real rows: a rule that must hold, and one that ought to
    "uncounted",  # a rule that real rows may break, since its count failed
]  # fmt: skip

SEVERITIES: dict[FindingKind, Severity] = {
    "empty": "error",
    "contradicted": "error",
    "broken": "error",
    "discouraged": "warning",
    "uncounted": "warning",
    "forced": "warning",
    "capped": "warning",
    "sample": "warning",
    "suspicious": "warning",
    "incomplete": "warning",
    "redundant": "note",
    "undecided": "note",
    "import": "note",
}
"""In the order in which findings are listed."""


@dataclass(frozen=True, slots=True)
class Fix:
    """An edit that a finding offers: to replace one constraint, or to remove it."""

    title: str
    constraint: str
    replacement: Constraint | None = None

    def applied_to(self, schema: Schema) -> Schema:
        """The schema with the edit made, or an EditError if it no longer applies."""
        from ormcore.schema.edits import constraints as edits  # `check` itself edits nothing

        removed = edits.remove_constraint(schema, self.constraint)
        return edits.replace_constraint(schema, self.replacement) if self.replacement else removed


@dataclass(frozen=True, slots=True)
class Finding:
    """An error, a warning or a note about one subject, with the constraints behind it."""

    kind: FindingKind
    subject: str  # an object type or a fact type; for an import note, any name
    message: str
    constraints: tuple[str, ...] = ()
    examine: tuple[str, ...] = ()  # fact types
    consequences: tuple["Finding", ...] = ()  # the further findings that have the same cause
    fix: Fix | None = None
    rows: "Verdict | None" = None  # the counts, and a few real rows

    @property
    def severity(self) -> Severity:
        return SEVERITIES[self.kind]


def grouped(findings: Sequence[Finding]) -> list[Finding]:
    """The first of some findings, with the others as its consequences; none if there are none."""
    return [replace(findings[0], consequences=tuple(findings[1:]))] if findings else []


def in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The findings by kind, the gravest first."""
    kinds = list(SEVERITIES)
    return tuple(sorted(findings, key=lambda finding: kinds.index(finding.kind)))


def to_examine(schema: Schema, subject: str, constraints: Iterable[str]) -> tuple[str, ...]:
    """The fact types that a finding and its constraints lie on, apart from reference modes."""
    stated = (rule for rule in constraints if rule in schema.constraint)
    owners = dict.fromkeys([subject, *(owner for c in stated for owner in span_of(schema, c))])
    return tuple(o for o in owners if o in schema.facts and not is_reference_fact(schema, o))
