"""The rules that real rows keep, or nearly keep, and that their model does not declare."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations

from ormcore.data import keys, statuses
from ormcore.data.counting import count_rules
from ormcore.data.declared import declared_rules, is_implied
from ormcore.data.matching import Match
from ormcore.data.profiles import ColumnProfile, TableProfile, profile_of, tolerance
from ormcore.data.references import NAMED, references
from ormcore.data.sources.database import QueryFailed
from ormcore.data.views import Views
from ormcore.document import RowCounts
from ormcore.relational.table_rules import Rule

TELLING = 0.05  # the highest chance at which the rows speak for a rule

_MOST_KEYS = 100  # combinations of one size that are counted in one table
_MOST_DATES = 12


@dataclass(frozen=True)
class Support:
    """What the rows say for and against one rule."""

    counts: RowCounts
    chance: float = 1  # that rows would keep it this well if it were no rule

    @property
    def is_telling(self) -> bool:
        """Whether the rows speak for the rule. Three rows keep many rules, and prove none."""
        return self.chance <= TELLING


@dataclass(frozen=True)
class Evidence:
    """What the rows say for and against each rule. It holds no row.

    A rule's `values` and `where` are real values, though. Tables and columns have the keys of
    the `Match`.
    """

    rows: dict[str, int] = field(default_factory=dict)  # by table
    rules: dict[Rule, Support] = field(default_factory=dict)  # the least likely by chance first
    skipped: tuple[str, ...] = ()  # what was not counted, and why
    failures: tuple[str, ...] = ()  # the causes of the counts that were refused or ran out of time


def discover(match: Match) -> Evidence:
    """The undeclared rules that hold or nearly hold."""
    return _Discovery(match.views, declared_rules(match)).run()


class _Discovery:
    def __init__(self, views: Views, declared: set[Rule]) -> None:
        self._views, self._declared = views, declared
        self._found: dict[Rule, Support] = {}
        self._skipped: list[str] = []
        self._failures: list[str] = []

    def run(self) -> Evidence:
        tables: list[TableProfile] = []
        for key, stored in self._views.catalog.tables.items():
            try:
                tables.append(table := profile_of(self._views, key))
                if table.rows:
                    self._required(table)
                    self._keys(table)
                    self._orders(table)
                    self._statuses(table)
            except QueryFailed as failure:
                self._skipped.append(f"{stored.name.text}: {failure.cause}")
                self._failures.append(failure.cause)
        self._references(tables)
        ordered = sorted(self._found.items(), key=lambda each: each[1].chance)
        rows = {table.key: table.rows for table in tables}
        return Evidence(rows, dict(ordered), tuple(self._skipped), tuple(self._failures))

    def _add(self, rule: Rule, rows: int, against: int, chance: float) -> None:
        if not is_implied(rule, self._declared):
            self._found[rule] = Support(RowCounts(rows=rows, against=against), chance)

    def _count(self, rules: Iterable[Rule]) -> Iterator[tuple[Rule, RowCounts]]:
        for rule, counts in count_rules(self._views, rules).items():
            if isinstance(counts, str):
                self._skipped.append(f"{rule.table} ({', '.join(rule.columns)}): {counts}")
                self._failures.append(counts)
            else:
                yield rule, counts

    def _required(self, table: TableProfile) -> None:
        for column in table.columns.values():
            if (missing := table.rows - column.filled) <= tolerance(table.rows):
                rule = Rule("not null", table.key, (column.key,))
                self._add(rule, table.rows, missing, _by_rows(missing, table.rows))

    def _keys(self, table: TableProfile) -> None:
        own = (r for r in self._declared if r.kind == "unique" and r.table == table.key)
        known = [frozenset(rule.columns) for rule in own]
        for column, chance in keys.single_keys(table):
            self._add(Rule("unique", table.key, (column.key,)), table.rows, column.repeated, chance)
            known.append(frozenset([column.key]))
        for size in (2, 3):
            self._views.database.progress(f"Looking for keys of {table.table.name.text}")
            left = sorted(keys.combinations_of(table, size, known), key=lambda each: -each[1])
            if left[_MOST_KEYS:]:
                more = f"{len(left) - _MOST_KEYS:,} less likely keys of {size} columns"
                self._skipped.append(f"{table.table.name.text}: {more} were not counted.")
            for columns, expected in left[:_MOST_KEYS]:
                if keys.slice_refutes(self._views, table, columns, expected):
                    continue
                rule = Rule("unique", table.key, tuple(column.key for column in columns))
                allowed = keys.allowed_against(table.rows, expected)
                if self._try_key(rule, allowed, expected, tried=len(table.columns) ** (size - 1)):
                    known.append(frozenset(rule.columns))

    def _try_key(self, rule: Rule, allowed: int, expected: float, tried: int) -> bool:
        """Among many combinations some are keys by luck, so the chance grows with `tried`."""
        for _, counts in self._count([rule]):
            if counts.against <= allowed:
                chance = min(keys.at_most(counts.against / 2, expected) * tried, 1)
                chance = max(chance, _by_rows(counts.against, counts.rows))
                self._add(rule, counts.rows, counts.against, chance)
                return True
        return False

    def _orders(self, table: TableProfile) -> None:
        dates, both = table.of_sorts("moment"), dict[Rule, int]()
        if dates[_MOST_DATES:]:
            self._skipped.append(
                f"{table.table.name.text}: only {_MOST_DATES} dates were compared."
            )
        for first, second in combinations(dates[:_MOST_DATES], 2):
            for pair in ((first.key, second.key), (second.key, first.key)):
                both[Rule("order", table.key, pair)] = min(first.filled, second.filled)
        counted = dict(self._count(both))
        for rule, counts in counted.items():
            opposite = counted.get(rule._replace(columns=rule.columns[::-1]))
            speaking = opposite.against if opposite else 0  # rows whose dates differ, in this order
            if speaking and counts.against <= tolerance(speaking):
                self._add(rule, counts.rows, counts.against, _by_rows(counts.against, speaking))

    def _statuses(self, table: TableProfile) -> None:
        picks: list[tuple[ColumnProfile, object, int]] = [
            (column, None, table.rows - column.filled)
            for column in table.of_sorts("moment")
            if statuses.is_ending(table, column)
        ]
        for column in filter(statuses.is_listable, table.columns.values()):
            groups = statuses.groups_of(self._views, table, column)
            for rule, against, chance in statuses.value_list(table, column, groups):
                self._add(rule, table.rows, against, chance)
            for found in statuses.status_rules(table, column, groups):
                self._add(*found)
            picks += [(column, group.value, group.rows) for group in groups]
        for pick in picks:
            for rule, allowed, expected in statuses.keys_among(table, *pick):
                plain = Rule("unique", table.key, rule.columns)
                if plain not in self._found and not is_implied(plain, self._declared):
                    self._try_key(rule, allowed, expected, tried=len(picks))

    def _references(self, tables: list[TableProfile]) -> None:
        taken = {(r.table, r.columns) for r in self._declared if r.kind == "foreign key"}
        for options in references(tables):
            for option in options:
                rule = option.rule
                back = Rule(
                    "foreign key", rule.target, rule.target_columns, rule.table, rule.columns
                )
                is_mutual = back in self._found or back in self._declared
                if is_mutual or (rule.table, rule.columns) in taken:
                    continue
                counts = dict(self._count([rule])).get(rule)
                if counts and counts.against <= option.allowed:
                    chance = max(option.chance, counts.against / option.filled / 5)
                    self._add(rule, counts.rows, counts.against, chance)
                    self._found.pop(self._list_of(rule), None)
                    break
                if option.naming == NAMED and all(
                    o.naming < NAMED for o in options[options.index(option) + 1 :]
                ):
                    break  # it is named after this table, so its fitting another is luck

    def _list_of(self, reference: Rule) -> Rule:
        """The list of values that was found for a column that refers to a table instead."""
        place = ("values", reference.table, reference.columns)
        return next(
            (rule for rule in self._found if rule[:3] == place), reference._replace(kind="values")
        )


def _by_rows(against: int, rows: int) -> float:
    """The chance of so few rows against a rule, if any share of them were as likely as another."""
    return (against + 1) / (rows + 1)
