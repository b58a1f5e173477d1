"""Compares two documents: matches their elements, and holds each one's rules against the other."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from types import MappingProxyType
from typing import NamedTuple

from ormcore.compare.data_types import check_data_types
from ormcore.compare.dialects import in_one_dialect
from ormcore.compare.matching import Matching
from ormcore.compare.references import dangling, loose_roles, misdirected
from ormcore.compare.results import Corrections, Difference, Match, Outcome, Side
from ormcore.compare.rules import Findings, RuleCheck, merged
from ormcore.compare.structure import check_extras, explained, rebuilt, replacements
from ormcore.compare.tables import TablePairs
from ormcore.compare.taking import with_what_they_uphold
from ormcore.compare.translation import Translation
from ormcore.document import Dialect, Document
from ormcore.progress import Progress, silent
from ormcore.relational.mapping import Mapping
from ormcore.relational.stored import mapping_of
from ormcore.schema.model import Schema

_ORDER = ("allowed", "forbidden", "structure")


class _Version(NamedTuple):
    schema: Schema
    tables: Callable[[], Mapping | None] | None  # of one that was read from SQL; slow at first


class _Result(NamedTuple):
    way: Translation  # from the old schema to the new
    matches: Iterable[Match]
    found: Findings


def compare(
    old: Document,
    new: Document,
    corrections: Corrections = MappingProxyType({}),
    progress: Progress = silent,
) -> Outcome:
    """How the schema of a new document differs in meaning from that of an old one.

    Raises `OrmgridError` if a correction pairs fact types with different numbers of roles.
    """
    old, new = in_one_dialect(old, new)
    if (dialect := _dialect(new)) and not _has_tables(old, new):
        way, matches, found = _through_tables(old, "old", new, dialect, corrections, progress)
    elif (dialect := _dialect(old)) and not _has_tables(new, old):
        way, matches, found = _through_tables(new, "new", old, dialect, corrections, progress)
    else:
        versions = _version(old), _version(new)
        tables = all(each.tables for each in versions)
        matching = Matching(old.schema, new.schema, corrections, tables, progress)
        way, matches, found = _directly(*versions, matching, progress)
        matches = list(matches)
        _check_sql(way, *versions, found, progress)
        found.differences += replacements(way, matches, tables)
    differences = list(merged(found.differences))
    if old.answers or new.answers:
        from ormcore.compare.answers import with_answers  # it loads the prover

        differences = with_answers(differences, way, old, new)
    return Outcome(
        tuple(sorted(differences, key=_rank)),
        tuple(matches),
        tuple(dict.fromkeys([*_unread(old, new), *found.undecided])),
        tuple(dict.fromkeys(found.notes)),
    )


def _unread(old: Document, new: Document) -> Iterator[str]:
    """What was passed over in reading a file may differ, unless the two are one file."""
    if old.source and new.source and old.source.sha256 == new.source.sha256:
        return
    for side, own, other in (("old", old, new), ("new", new, old)):
        shared = {note.message for note in other.notes}
        lost = [n for n in own.notes if n.unread or (n.fault and n.message not in shared)]
        if lost:
            more = f" There are {len(lost) - 1} more such notes." * (len(lost) > 1)
            said = f"Not all of the {side} schema was read, so not all of it is compared."
            yield f"{said} {lost[0].subject}: {lost[0].message}{more}"


def _dialect(document: Document) -> Dialect | None:
    return document.source.dialect if document.source else None


def _has_tables(document: Document, database: Document) -> bool:
    """Whether a schema is one of tables, or is such a one written out in another format."""
    if _dialect(document):
        return True
    own, theirs = ({fact.name for fact in each.schema.fact_types} for each in (document, database))
    return own == theirs or bool(document.schema.facts.keys() & database.schema.facts.keys())


def _version(document: Document) -> _Version:
    tables = cache(partial(mapping_of, document)) if _dialect(document) else None
    return _Version(document.schema, tables)


def _rank(difference: Difference) -> tuple[bool, int]:
    return not difference.answers, _ORDER.index(difference.group)


def _through_tables(
    model: Document,
    side: Side,
    database: Document,
    dialect: Dialect,
    corrections: Corrections,
    progress: Progress,
) -> _Result:
    from ormcore.compare.designed import Designed  # it loads sqlglot

    progress("Mapping the model to tables")
    designed = Designed(model, database.schema, dialect, side)
    theirs, given = _version(database), designed.corrections(corrections)

    def versions() -> tuple[_Version, _Version]:
        own = _Version(designed.mapping.schema, lambda: designed.mapping)
        return (own, theirs) if side == "old" else (theirs, own)

    old, new = versions()
    matching = Matching(old.schema, new.schema, given, True, progress)
    way = Translation(old.schema, new.schema, matching.ids)
    tables, onwards = theirs.tables and theirs.tables(), way if side == "old" else way.back
    if tables and (guesses := designed.follow_links(onwards, tables, given)):
        old, new = versions()
        matching = Matching(old.schema, new.schema, given, True, progress, guesses.items())
    between, matches, found = _directly(old, new, matching, progress)
    way = designed.onwards(between if side == "old" else between.back)
    found = designed.restated(found, way, progress)
    return _Result(way if side == "old" else way.back, map(designed.match, matches), found)


def _directly(old: _Version, new: _Version, matching: Matching, progress: Progress) -> _Result:
    tables = bool(old.tables and new.tables)
    way = Translation(old.schema, new.schema, matching.ids)
    pairs = _table_pairs(way, old, new)
    found, loose = Findings(), set[str]()
    checks = [RuleCheck(way, "new", found, progress), RuleCheck(way.back, "old", found, progress)]
    for check, paired in zip(checks, pairs, strict=True):
        check.run(paired.reshaped() if paired else {})
        check_data_types(check)
        for role, situation in loose_roles(check.way):
            found.differences.append(dangling(check, situation, check.way.source.fact_of[role].id))
            loose.add(situation.roles[0] if check.side == "old" else role)
        found.differences += misdirected(check, tables)
        if paired:
            paired.check(check)
    found.differences += rebuilt(way, loose, tables)
    for check in checks:
        check_extras(check)
    found.differences[:] = with_what_they_uphold(explained(way, found), found.upheld)
    return _Result(way, matching.matches(), found)


def _check_sql(
    way: Translation, old: _Version, new: _Version, found: Findings, progress: Progress
) -> None:
    if old.tables and new.tables and (later := new.tables()) and (earlier := old.tables()):
        from ormcore.compare.declarations import check_declarations  # it loads sqlglot

        checks = RuleCheck(way, "new", found, progress), RuleCheck(way.back, "old", found, progress)
        check_declarations(TablePairs(way, earlier, later), checks, found)


def _table_pairs(way: Translation, old: _Version, new: _Version) -> list[TablePairs | None]:
    """They are needed only where each side has something without a counterpart."""
    if any(each.has([*each.source.facts, *each.source.subtyping]) for each in (way, way.back)):
        return [None, None]
    if old.tables and new.tables and (later := new.tables()) and (earlier := old.tables()):
        return [TablePairs(way, earlier, later), TablePairs(way.back, later, earlier)]
    return [None, None]
