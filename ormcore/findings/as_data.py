"""The result of a check as plain data. Keys may be added, but none is ever changed or dropped."""

from collections import Counter

from ormcore.findings.check import CheckReport
from ormcore.findings.finding import Finding
from ormcore.schema.model import Schema


def as_data(report: CheckReport, findings: tuple[Finding, ...]) -> dict[str, object]:
    """The sizes and findings in the form of `ormgrid check --format json`."""
    names = _distinct_names(report.schema)

    def entry(finding: Finding, cause: Finding) -> dict[str, object]:
        return {
            "kind": finding.kind,
            "severity": finding.severity,
            "subject": names.get(finding.subject, finding.subject),
            "constraints": list(finding.constraints),
            "message": finding.message,
            "examine": [names[fact_id] for fact_id in finding.examine],
            "follows": None if finding is cause else names.get(cause.subject, cause.subject),
            "fix": finding.fix and finding.fix.title,
        } | _rows(finding)

    found = [finding for finding in findings if finding.kind != "import"]
    notes = [finding for finding in findings if finding.kind == "import"]
    return {
        "format": 1,
        "sizes": {names[subject]: size for subject, size in report.sizes.items()},
        "findings": [
            entry(finding, cause) for cause in found for finding in (cause, *cause.consequences)
        ],
        "import_notes": [{"subject": note.subject, "message": note.message} for note in notes],
    }


def _rows(finding: Finding) -> dict[str, object]:
    if finding.rows is None or finding.rows.counts is None:
        return {}
    excerpts = [
        {"table": each.table, "columns": list(each.columns), "rows": list(map(list, each.rows))}
        for each in finding.rows.excerpts
    ]
    return {"evidence": finding.rows.counts.model_dump(), "examples": excerpts}


def _distinct_names(schema: Schema) -> dict[str, str]:
    """Fact types may share a name. One that is objectified may keep its object type's."""
    names: dict[str, str] = {}
    seen = Counter[str]()
    for subject in (*schema.types, *schema.facts):
        name, nesting = schema.name_of(subject), schema.objectifier.get(subject)
        if nesting and nesting.name == name:
            names[subject] = names[nesting.id]
        else:
            seen[name] += 1
            names[subject] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names
