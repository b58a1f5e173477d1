"""The findings on a model's real rows: the rules that they break, and what was not counted."""

from dataclasses import dataclass

from ormcore.data.checking import Verdict, check_rows
from ormcore.data.in_use import is_from_sheets
from ormcore.data.matching import match
from ormcore.data.repeats import find_repeats
from ormcore.data.searches import FEW
from ormcore.data.sources.database import Database
from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.findings.finding import Finding
from ormcore.language.english import listing
from ormcore.review.rows.wording import share_of
from ormcore.schema.model import Schema
from ormcore.sizing.quantities import span_of

_NAMED = 3
_TABLES_NAMED = 6


@dataclass(frozen=True)
class RowReport:
    """What a check has found in a database."""

    location: str
    findings: tuple[Finding, ...]
    tables: tuple[str, ...]  # that the model met
    counted: int  # rules
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        rules = f"{self.counted:,} rule{'s' * (self.counted != 1)}"
        return f"{self.location}: counted {rules} in {listing(self.tables, most=_TABLES_NAMED)}."

    def as_data(self) -> dict[str, object]:
        return {
            "source": self.location,
            "tables": list(self.tables),
            "rules": self.counted,
            "notes": list(self.notes),
        }


def check_data(document: Document, database: Database, shown: int = FEW) -> RowReport:
    """Raises `InputError` where no table meets the model, or all counts fail: that is no pass."""
    matched, schema = match(document, database), document.schema
    models = matched.mapping.tables
    if not any(model.fields for model in models.values()):
        names = listing(database.catalog.tables, most=_TABLES_NAMED)
        cause = f"no table and column here is named like anything in the model. It has {names}."
        raise InputError(database.location, cause)
    verdicts = check_rows(matched, shown)
    counted = sum(verdict.counts is not None for verdict in verdicts)
    if not counted and (failed := [verdict for verdict in verdicts if verdict.has_failed]):
        raise InputError(database.location, f"no rule could be counted: {failed[0].reason}")
    findings = [_broken(schema, verdict) for verdict in verdicts if verdict.is_broken]
    skipped: dict[str, list[Verdict]] = {}
    for verdict in (verdict for verdict in verdicts if verdict.reason):
        skipped.setdefault(verdict.reason.rstrip("."), []).append(verdict)
    findings += [_uncounted(schema, reason, some) for reason, some in skipped.items()]
    if is_from_sheets(document):
        findings += [Finding("import", each.owner, each.advice) for each in find_repeats(matched)]
    tables = tuple(matched.views.stored[key].name.key for key in models)
    unmet = [key for key in database.catalog.tables if key not in tables]
    note = f"The model has nothing named {listing(unmet, most=_TABLES_NAMED)}."
    notes = [*database.notes, *[note] * bool(unmet)]
    return RowReport(database.location, tuple(findings), tables, counted, tuple(notes))


def _broken(schema: Schema, verdict: Verdict) -> Finding:
    assert verdict.counts
    tables = listing(list(verdict.tables))
    share = share_of(verdict.counts, f"row of {tables}", f"rows of {tables}")
    message = f"{verdict.sentence} {share} break{'s' * (verdict.counts.against == 1)} this."
    ids = (verdict.constraint,) if verdict.constraint else ()
    subject = span_of(schema, ids[0])[0] if ids else verdict.tables[0]
    return Finding(
        "discouraged" if verdict.deontic else "broken", subject, message, ids, rows=verdict
    )


def _uncounted(schema: Schema, reason: str, verdicts: list[Verdict]) -> Finding:
    ids = tuple(verdict.constraint for verdict in verdicts if verdict.constraint)
    rules = "One rule was" if len(verdicts) == 1 else f"{len(verdicts):,} rules were"
    sentences = " ".join(verdict.sentence for verdict in verdicts[:_NAMED])
    message = (
        f"{rules} not counted: {reason}. {'Among them: ' * bool(verdicts[_NAMED:])}{sentences}"
    )
    subject = span_of(schema, ids[0])[0] if ids else schema.name
    return Finding("uncounted" if verdicts[0].has_failed else "undecided", subject, message, ids)
