"""A comparison as plain data, for programs. Keys may be added, but none is ever changed."""

from typing import Any

from ormcore.compare.report.content import Entry, Report
from ormcore.compare.report.roster import Roster, Unread


def report_as_data(report: Report) -> dict[str, Any]:
    """The output of `ormgrid compare --format json` for one new schema."""
    outcome = report.outcome
    return {
        "format": 1,
        "old": report.old,
        "new": report.new,
        "verdict": outcome.verdict,
        "differences": [_difference(entry) for entry in report.entries],
        "matches": [
            {"kind": m.kind, "old": m.old, "new": m.new, "basis": m.basis, "guess": m.is_guess}
            | {"old_name": m.old_name, "new_name": m.new_name}
            for m in outcome.matches
            if m.is_guess or m.is_renamed
        ],
        "undecided": list(outcome.undecided),
        "notes": list(outcome.notes),
    }


def roster_as_data(roster: Roster) -> dict[str, Any]:
    """The output for several."""
    files = [
        {"new": file.new, "verdict": "not read", "error": file.error}
        if isinstance(file, Unread)
        else report_as_data(file)
        for file in roster.files
    ]
    points = [
        {"group": p.group, "text": p.text, "files": [roster.files[at].new for at in p.entries]}
        for p in roster.points
    ]
    return {"format": 1, "old": roster.old, "files": files, "points": points}


def _difference(entry: Entry) -> dict[str, Any]:
    from ormcore.review.as_data import example_as_data  # it loads the review's agenda

    difference = entry.difference
    example = difference.shown.example if difference.shown else None
    data: dict[str, Any] = {
        "group": difference.group,
        "allowed_by": difference.allowed_by,
        "sentence": difference.sentence,
        "rule": difference.rule,
        "constraints": list(difference.constraints),
        "example": example_as_data(example, difference.population) if example else {},
        "ask": difference.question.as_data() if difference.question else None,
        "answers": [
            {"sentence": a.sentence, "can_happen": a.can_happen, "author": a.author}
            for a in difference.answers
        ],
    }
    return data | ({"evidence": entry.counts.model_dump()} if entry.counts else {})
