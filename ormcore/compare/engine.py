"""Compares two documents: matches their elements, and holds each one's rules against the other."""

from types import MappingProxyType

from ormcore.compare.answers import with_answers
from ormcore.compare.data_types import check_data_types
from ormcore.compare.matching import Matching
from ormcore.compare.references import dangling, loose_roles
from ormcore.compare.results import Corrections, Difference, Outcome
from ormcore.compare.rules import Findings, RuleCheck, merged
from ormcore.compare.structure import check_extras, rebuilt
from ormcore.compare.tables import TablePairs
from ormcore.compare.translation import Translation
from ormcore.document import Document
from ormcore.progress import Progress, silent
from ormcore.relational.stored import mapping_of

_ORDER = ("allowed", "forbidden", "structure")


def compare(
    old: Document,
    new: Document,
    corrections: Corrections = MappingProxyType({}),
    progress: Progress = silent,
) -> Outcome:
    """How the schema of a new document differs in meaning from that of an old one.

    Raises `OrmgridError` if a correction pairs fact types with different numbers of roles.
    """
    tables = _is_sql(old) and _is_sql(new)
    matching = Matching(old.schema, new.schema, corrections, tables, progress)
    way = Translation(old.schema, new.schema, matching.ids)
    found = _findings(way, old, new, progress)
    differences = with_answers(list(merged(found.differences)), way, old, new)
    return Outcome(
        tuple(sorted(differences, key=_rank)),
        tuple(matching.matches()),
        tuple(dict.fromkeys(found.undecided)),
        tuple(dict.fromkeys(found.notes)),
    )


def _is_sql(document: Document) -> bool:
    return document.source is not None and document.source.dialect is not None


def _rank(difference: Difference) -> tuple[bool, int]:
    return not difference.answers, _ORDER.index(difference.group)


def _findings(way: Translation, old: Document, new: Document, progress: Progress) -> Findings:
    found, loose, tables = Findings(), set[str](), _is_sql(old) and _is_sql(new)
    checks = [RuleCheck(way, "new", found, progress), RuleCheck(way.back, "old", found, progress)]
    pairs: list[TablePairs] = []
    if tables and _has_lone_elements(way) and _has_lone_elements(way.back):
        progress("Reading the tables")
        if (later := mapping_of(new)) and (earlier := mapping_of(old)):
            pairs = [TablePairs(way, earlier, later), TablePairs(way.back, later, earlier)]
    for at, check in enumerate(checks):
        check.run()
        check_data_types(check)
        for role, situation in loose_roles(check.way):
            found.differences.append(dangling(check, situation, check.way.source.fact_of[role].id))
            loose.add(situation.roles[0] if check.side == "old" else role)
        if pairs:
            pairs[at].check(check)
    found.differences += rebuilt(way, loose, tables)
    for at, check in enumerate(checks):
        check_extras(check, pairs[at].reshaped() if pairs else {})
    return found


def _has_lone_elements(way: Translation) -> bool:
    return not way.has([*way.source.facts, *way.source.subtyping])
