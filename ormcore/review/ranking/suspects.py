"""The rules that a catalogue's tables are suspected of lacking, grouped as they would be asked."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from ormcore.relational.catalog import Catalog, Table
from ormcore.relational.table_rules import KEY_KINDS, Kind, Rule
from ormcore.review.ranking.checks import missing_checks
from ormcore.review.ranking.keys import caseless_keys, missing_keys
from ormcore.review.ranking.order import OPENING, ranked
from ormcore.review.ranking.references import missing_references
from ormcore.review.ranking.required import required_columns
from ormcore.review.ranking.rules import Candidate, Evidence
from ormcore.review.ranking.scoring import BASE, likelihood, weights
from ormcore.review.ranking.survey import survey

PER_TABLE = 8  # suspects; the rest are too unlikely to be worth a question of their own


@dataclass(frozen=True)
class Suspect:
    """One rule on columns of the same names, in each table that may lack it."""

    kind: Kind
    rules: tuple[Rule, ...]  # one for each table, the likeliest first
    likelihoods: tuple[float, ...]  # of each rule
    features: frozenset[str]  # of the first rule
    reasons: tuple[str, ...]  # why each rule is suspected
    subject: Hashable  # the same for variants of one key

    @property
    def why(self) -> str:
        return self.reasons[0]


def suspects(catalog: Catalog) -> list[Suspect]:
    """The suspects that are worth a question, in the order to ask them."""
    found = grouped(catalog, candidates(catalog))
    return ranked(found)[: max(OPENING, PER_TABLE * len(catalog.tables))]


def grouped(
    catalog: Catalog,
    rules: Iterable[Candidate],
    chances: Mapping[Rule, float] | None = None,
    apart: Collection[Rule] = (),
) -> list[Suspect]:
    """Some rules as suspects, given the `chances` from real rows. Those `apart` join no group."""
    groups: dict[Hashable, list[tuple[float, Rule, Evidence]]] = defaultdict(list)
    for rule, evidence in rules:
        likely = likelihood(_scored_as(rule.kind), evidence, chances.get(rule, 1) if chances else 1)
        group = rule if rule in apart else _group(rule, catalog.tables[rule.table])
        groups[group].append((likely, rule, evidence))
    return [_suspect(members) for members in groups.values()]


def candidates(catalog: Catalog) -> Iterator[Candidate]:
    """Each rule that a table may lack, however unlikely, with the evidence for it."""
    tables = survey(catalog)
    references = list(missing_references(tables))
    by_key = {table.key: table for table in tables}
    for rule, _ in references:
        by_key[rule.table].link(rule.columns[0])
    yield from references
    yield from required_columns(tables)
    yield from missing_keys(tables)
    yield from caseless_keys(tables, catalog.dialect)
    yield from missing_checks(tables)


def _scored_as(kind: Kind) -> str:
    return "unique" if kind == "live key" else kind


def _group(rule: Rule, table: Table) -> Hashable:
    names = frozenset(table.columns[column].name.text for column in rule.columns)
    where = rule.where and (table.columns[rule.where.column].name.text, rule.where.value)
    return rule.kind, names, where, rule.target != rule.table and rule.target


def _suspect(members: list[tuple[float, Rule, Evidence]]) -> Suspect:
    members.sort(key=lambda member: -member[0])
    chances, rules, evidence = zip(*members, strict=True)
    first = rules[0]
    reasons = tuple(_reason(first.kind, each) for each in evidence)
    is_variant = first.kind in KEY_KINDS and first.kind != "caseless key"
    subject = (first.table, frozenset(first.columns)) if is_variant else first
    return Suspect(first.kind, rules, chances, frozenset(evidence[0]), reasons, subject)


def _reason(kind: Kind, evidence: Evidence) -> str:
    """The sentence of the weightiest feature that has one."""
    table = weights()[_scored_as(kind)]
    telling = [name for name, text in evidence.items() if text and table.get(name, 0) > 0]
    return evidence[max(telling, key=table.__getitem__, default=BASE)]
