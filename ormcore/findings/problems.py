"""The problems of a document, grouped and worded."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ormcore.data.in_use import lost_rows
from ormcore.document import Document
from ormcore.findings.check import CheckReport
from ormcore.findings.finding import Finding, in_order, to_examine
from ormcore.language.readings import fact_phrase
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import span_of

_NAMED = 15  # a longer list of types is cut short


def problems(document: Document, report: CheckReport) -> tuple[Finding, ...]:
    """The findings on the schema, then those on its answers, its sample and its import."""
    schema = document.schema
    return in_order([*report.findings, *_answers(document), *_sample(schema), *_import(document)])


def unchecked_rows(document: Document) -> list[Finding]:
    """For a check without data: a note if the model's own spreadsheet is not there."""
    if (path := lost_rows(document)) is None:
        return []
    return [
        Finding("undecided", document.schema.name, f"No rows were checked: {path} is not there.")
    ]


def tally(findings: tuple[Finding, ...]) -> str:
    """The number of findings of each severity, such as "1 error, 2 warnings"."""
    counts = Counter(finding.severity for finding in findings)
    parts = [f"{count} {severity}{'s' * (count > 1)}" for severity, count in counts.items()]
    return ", ".join(parts) or "no problems found"


def title_of(schema: Schema, subject: str) -> str:
    """A fact type by its reading, an object type by its name, and anything else as it is."""
    if subject in schema.facts and schema.facts[subject].readings:
        return fact_phrase(schema, subject)
    return (
        schema.name_of(subject) if subject in schema.types or subject in schema.facts else subject
    )


def details(schema: Schema, finding: Finding) -> list[str]:
    """The paragraphs of a finding: its message, what else has the same cause, and where to look."""

    def titles(subjects: Iterable[str]) -> str:
        names = list(dict.fromkeys(title_of(schema, subject) for subject in subjects))
        more = len(names) - _NAMED
        return "; ".join([*names[:_NAMED], f"and {more} more"] if more > 1 else names)

    lines = [finding.message]
    if finding.kind == "forced":
        lines += [f"Likewise: {consequence.message}" for consequence in finding.consequences]
    elif finding.consequences:
        lines.append(
            f"Likewise: {titles(consequence.subject for consequence in finding.consequences)}"
        )
    if set(finding.examine) - {finding.subject}:
        lines.append(f"Examine: {titles(finding.examine)}")
    return lines


def _import(document: Document) -> Iterator[Finding]:
    """The import notes. One about a fault of the file, which cost an element, is a warning."""
    types = {object_type.name: object_type.id for object_type in document.schema.object_types}
    for note in document.notes:
        if note.fault:
            yield Finding("incomplete", types.get(note.subject, note.subject), note.message)
        else:
            yield Finding("import", note.subject, note.message)


def _answers(document: Document) -> Iterator[Finding]:
    if document.answers:
        from ormcore.review.answers import contradictions  # few documents need the review code

        for contradiction in contradictions(document):
            examine = to_examine(document.schema, contradiction.subject, contradiction.constraints)
            yield Finding(
                "contradicted",
                contradiction.subject,
                contradiction.message,
                contradiction.constraints,
                examine,
            )


def _sample(schema: Schema) -> Iterator[Finding]:
    if schema.sample.instances:
        from ormcore.review.sample import check_sample

        for breach in check_sample(schema).against:
            rows = "; ".join(row.removesuffix(".") for row in breach.rows)
            message = f"{breach.rule} The sample population breaks this rule: {rows}."
            ids, subject = (breach.constraint,), _subject_of_rule(schema, breach.constraint)
            yield Finding("sample", subject, message, ids, to_examine(schema, subject, ids))


def _subject_of_rule(schema: Schema, rule: str) -> str:
    """The type that a rule lies on: a constraint, a subtyping, "domain:<type>" or "rows:<type>"."""
    if rule in schema.constraint:
        return span_of(schema, rule)[0]
    return schema.subtyping[rule].subtype if rule in schema.subtyping else rule.partition(":")[2]
