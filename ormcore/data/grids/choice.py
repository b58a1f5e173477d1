"""Chooses the real rows of a grid, table by table from its root.

A table starts with the instances that the one above shows, so that each link leads somewhere. Its
first few instances usually show most cases. Only for the rest does the engine search all rows.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ormcore.checker import witnesses
from ormcore.data.grids.occurrences import Occurrences
from ormcore.data.grids.reader import Fact, Facts, Reader
from ormcore.data.grids.relations import Relation
from ormcore.data.sources.database import QueryFailed
from ormcore.examples.outcome import NotShown
from ormcore.language.examples import verbalize_case
from ormcore.relational.rules.selects import NotStored
from ormcore.schema.cases import Case, all_cases, side_of
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.model import Group, Table
from ormcore.tables.real import NO_COLUMN, NO_TABLE, Picked
from ormcore.values.meaning import is_measure

_CANDIDATES = 40  # instances of a table among which the cases are looked for first
_NEVER = "The model allows it, but it occurs nowhere in the data."
_NOT_HELD = "The data has no matching table or column for it."


class Witness(NamedTuple):
    """What a table must list to show a case."""

    roots: tuple[str, ...]
    facts: tuple[tuple[int, str, Fact], ...] = ()  # each with its group and its root


@dataclass
class Choice:
    """The rows of one table. `picked` gets the facts' numbers once there is a population."""

    table: Table
    picked: Picked = field(default_factory=Picked)
    facts: dict[tuple[int, str], list[Fact]] = field(default_factory=dict)  # by group and root

    def take(self, witness: Witness) -> None:
        self.picked.roots += [
            key for key in dict.fromkeys(witness.roots) if key not in self.picked.roots
        ]
        for at, root, fact in witness.facts:
            if fact not in (own := self.facts.setdefault((at, root), [])):
                own.append(fact)


class Chooser:
    """The rows of each table of a grid, the cases that they are to show, and those they lack."""

    def __init__(self, reader: Reader, view: Schema, tables: Sequence[Table], size: int) -> None:
        self._reader, self._relations, self._view = reader, reader.relations, view
        self.choices: list[Choice] = []
        self.cases: list[Case] = []
        self.not_shown: list[NotShown] = []
        every = all_cases(view)
        for table in tables:
            self._choice = choice = Choice(table)
            own = [case for case in every if case not in self.cases and self._can_show(case)]
            self.cases += own
            self._choose(own, size if table.parent is None else 0)
            self.choices.append(choice)

    @property
    def _root(self) -> str:
        return self._choice.table.columns[0].type

    def _groups(self, fact: str) -> list[tuple[int, Group]]:
        return [(at, g) for at, g in enumerate(self._choice.table.groups) if g.fact == fact]

    def _can_show(self, case: Case) -> bool:
        """Whether the table has columns for a case. No value exists that stands in no row."""
        view = self._view
        if side := side_of(view, case):
            return side[0].about in view.lineage(self._root)
        if case.fact not in view.facts:
            return bool(self._joined_groups(case))
        if not (groups := self._groups(case.fact)) or case.kind != "absent":
            return bool(groups)
        player = view.player[case.roles[0]]
        relations = self._relations
        is_mentioned = relations.is_known(player) and not relations.has_table(player)
        if is_mentioned and relations.facts(case.fact) and not relations.instances(player)[1:]:
            return False  # only in this role
        is_near = any(group.near == case.roles[0] for _, group in groups)
        is_measured = is_mentioned and is_measure(view, player)
        return is_near or (view.types[player].kind == "entity" and not is_measured)

    def _joined_groups(self, case: Case) -> list[tuple[int, str]]:
        """The groups that lead from the root to each role under an external uniqueness."""
        derived = derived_fact_type(self._view, self._view.constraint[case.fact])
        found = [
            (at, role)
            for role in (derived.roles if derived else ())
            for at, group in self._groups(self._view.fact_of[role].id)
            if len(group.boxes) == 2 and group.near not in (role, None)
        ]
        return (
            found if derived and len(found) == len(derived.join.steps) == len(derived.roles) else []
        )

    def _choose(self, cases: list[Case], size: int) -> None:
        choice, picked = self._choice, self._choice.picked
        choice.take(Witness(tuple(self._linked())))
        first: list[str] = []
        if not self._relations.is_known(self._root):
            picked.unread[0] = NO_TABLE
        try:
            first = self._reader.first_instances(self._root, max(size, _CANDIDATES))
        except QueryFailed as failure:
            picked.unread[0] = f"not read: {failure.cause}"
        pool = self._facts(list(dict.fromkeys([*picked.roots, *first])))
        options = {
            case: self._options(case, pool) for case in cases if not side_of(self._view, case)
        }
        useful = Counter(
            key for found in options.values() for key in {k for each in found for k in each.roots}
        )
        for found in sorted(filter(None, options.values()), key=len):
            choice.take(min(found, key=lambda each: self._cost(each, useful)))
        for case in (case for case in cases if case not in options):
            for witness in self._searched(case):
                choice.take(witness)
        self._add_kinds()
        choice.take(
            Witness(
                tuple(k for k in first if k not in picked.roots)[: max(size - len(picked.roots), 0)]
            )
        )
        self._complete()

    def _linked(self) -> Iterator[str]:
        """The instances that the table above shows in the column that this one hangs from."""
        table = self._choice.table
        if table.parent is None:
            return
        above, node = self.choices[table.parent], table.columns[0].node
        if above.table.columns[0].node == node:  # a subtype's table
            yield from self._of_type(self._root, above.picked.roots)
        for (at, _), facts in above.facts.items():
            for column in (c for c in above.table.groups[at].columns if c.node == node):
                place = self._view.position.get(column.role or "")
                yield from (f.object if place is None else f.row[place] for f in facts)
        roles = (column.role for column in above.table.columns[1:] if column.node == node)
        yield from (above.picked.unused[role] for role in roles if role in above.picked.unused)

    def _of_type(self, type_id: str, keys: list[str]) -> list[str]:
        with suppress(QueryFailed):
            members = self._reader.members(type_id, keys)
            return [key for key in keys if members.get(key)]
        return []

    def _facts(self, roots: list[str]) -> dict[tuple[int, str], Facts]:
        """What the data says of some roots in each group."""
        found: dict[tuple[int, str], Facts] = {}
        unread = self._choice.picked.unread
        for at, group in enumerate(self._choice.table.groups):
            if group.fact and self._relations.facts(group.fact) is None:
                unread[at] = NO_COLUMN
            elif group.fact and at not in unread:
                try:
                    known = self._reader.facts_of(group.fact, group.near or group.fact, roots)
                except QueryFailed as failure:
                    unread[at] = f"not read: {failure.cause}"
                    continue
                found |= {(at, root): known[root] for root in roots if root in known}
        return found

    def _cost(self, witness: Witness, useful: Counter[str]) -> tuple[int, ...]:
        choice, known = self._choice, self._reader.known
        new = {key for key in witness.roots if key not in choice.picked.roots}
        return (
            sum(known[key].stray for _, _, fact in witness.facts for key in fact.row),
            len(new),
            -sum(useful[key] for key in new),
            sum(fact not in choice.facts.get((at, root), ()) for at, root, fact in witness.facts),
        )

    def _options(self, case: Case, pool: dict[tuple[int, str], Facts]) -> list[Witness]:
        """The ways to show a case with the candidates, or else the first in all the data."""
        view = self._view
        if case.kind == "absent":
            places = [at for at, group in self._groups(case.fact) if group.near == case.roles[0]]
            idle = [root for (at, root), facts in pool.items() if at in places and not facts.total]
            found = [Witness((root,)) for root in self._of_type(view.player[case.roles[0]], idle)]
        elif case.kind == "repeat":
            groups = self._groups(case.fact)[:1] or self._joined_groups(case)
            placed = {
                (fact.type, fact.row): (at, root, fact)
                for (at, root), facts in pool.items()
                if at in dict(groups)
                for fact in facts.first
                if not any(self._reader.known[key].stray for key in fact.row)
            }
            kinds = dict.fromkeys(fact for fact, _ in placed)
            rows = {kind: tuple(row for fact, row in placed if fact == kind) for kind in kinds}
            shown = (
                [placed[f] for f in facts]
                for facts, _ in witnesses(view, Population({}, rows), case)
            )
            found = [Witness(tuple(root for _, root, _ in each), tuple(each)) for each in shown]
        else:
            found = []
        return found or self._searched(case)

    def _searched(self, case: Case) -> list[Witness]:
        """The first place at which a case occurs. If there is none, it notes why."""
        step = f"Looking for: {verbalize_case(self._view, case)}"
        try:
            if witness := self._search(case, Occurrences(self._reader, step)):
                return [witness]
            self.not_shown.append(NotShown(case, "never", _NEVER))
        except NotStored:
            self.not_shown.append(NotShown(case, "unknown", _NOT_HELD))
        except QueryFailed as failure:
            reason = f"The search failed: {failure.cause}"
            self.not_shown.append(NotShown(case, "unknown", reason))
        return []

    def _search(self, case: Case, search: Occurrences) -> Witness | None:
        view, picked = self._view, self._choice.picked
        if side_of(view, case):
            roots = search.under_condition(case, picked.roots)
            return Witness(tuple(roots)) if roots else None
        if case.fact not in view.facts:
            return self._search_joined(case, search)
        groups = self._groups(case.fact)
        at, group = next((each for each in groups if each[1].near in case.roles), groups[0])
        relation = self._stored(at)
        if case.kind != "absent":
            found = search.together(relation, view.facts[case.fact].role_ids, case)
            near = group.near or case.fact
            facts = tuple((at, row[near], self._reader.fact(case.fact, row)) for row in found)
            return Witness(tuple(root for _, root, _ in facts), facts) if facts else None
        (role,) = case.roles
        if not self._relations.is_known(player := view.player[role]):
            raise NotStored
        if (key := search.idle(player, case.fact, role)) is None:
            return None
        if group.near != role:
            picked.unused[role] = key
        return Witness((key,) * (group.near == role))

    def _stored(self, at: int) -> Relation:
        unread = self._choice.picked.unread.get(at, "")
        if (relation := self._relations.facts(self._choice.table.groups[at].fact or "")) is None:
            raise NotStored
        if unread:
            raise QueryFailed("", unread.removeprefix("not read: "))
        return relation

    def _search_joined(self, case: Case, search: Occurrences) -> Witness | None:
        """Two roots that agree in all but one of the roles under an external uniqueness."""
        groups, joined = self._choice.table.groups, self._joined_groups(case)
        tables = {at: self._stored(at) for at, _ in joined}
        tables = {at: self._reader.table(t, t.ends, alias=f"j{at}") for at, t in tables.items()}
        hub, *others = (tables[at].ends[groups[at].near or ""] for at in tables)
        if not all(map(hub.meets, others)):
            raise NotStored
        relation = Relation(
            " CROSS JOIN ".join(table.source for table in tables.values()),
            " AND ".join(self._relations.equal(hub.terms, other.terms) for other in others),
            {
                name: replace(end, written=()) if name == groups[at].near else end
                for at, table in tables.items()
                for name, end in table.ends.items()
            },
        )
        whole = " AND ".join([relation.where, *(end.known for end in relation.ends.values())])
        bare = {name: replace(end, written=()) for name, end in relation.ends.items()}
        found = search.together(
            Relation(relation.source, whole, bare), [r for _, r in joined], case
        )
        facts = tuple(
            (at, row[groups[at].near or ""], self._reader.fact(groups[at].fact or "", row))
            for row in found
            for at in tables
        )
        return Witness(tuple(root for _, root, _ in facts), facts) if facts else None

    def _add_kinds(self) -> None:
        """An instance of each subtype in the column Kind, and one that is of none."""
        choice, relations, view = self._choice, self._relations, self._view
        for at, group in enumerate(choice.table.groups):
            if not (subtypes := group.columns[0].subtypes):
                continue
            below = view.descendants(self._root)[1:]
            for subtype in (t for t in below if relations.space(t) == relations.space(self._root)):
                if not self._of_type(subtype, choice.picked.roots):
                    with suppress(QueryFailed):
                        choice.take(Witness(tuple(self._reader.first_instances(subtype, 1))))
            if lacking := [view.name_of(t) for t in subtypes if not relations.is_known(t)]:
                choice.picked.unread[at] = f"{', '.join(lacking)}: {NO_TABLE}"
            elif not self._of_no_kind(subtypes):
                search = Occurrences(self._reader, f"Reading {view.name_of(self._root)}")
                others = [each for subtype in subtypes for each in relations.instances(subtype)]
                with suppress(QueryFailed, NotStored):
                    choice.take(Witness(tuple(filter(None, [search.outside(self._root, others)]))))

    def _of_no_kind(self, subtypes: Iterable[str]) -> list[str]:
        roots = self._choice.picked.roots
        with suppress(QueryFailed):
            members = [self._reader.members(subtype, roots) for subtype in subtypes]
            return [key for key in roots if all(each.get(key) is False for each in members)]
        return []

    def _complete(self) -> None:
        """Gives each root a fact in each group in which it has one; two, if that breaks a key."""
        choice, view = self._choice, self._view
        for (at, root), facts in self._facts(choice.picked.roots).items():
            group = choice.table.groups[at]
            is_single = frozenset([group.near]) in view.keys(group.fact or "")
            wanted = facts.first[: 2 if is_single else int((at, root) not in choice.facts)]
            choice.take(Witness((), tuple((at, root, fact) for fact in wanted)))
            choice.picked.totals[at, root] = facts.total
        for at, group in enumerate(choice.table.groups):
            if subtypes := group.columns[0].subtypes:
                choice.picked.totals |= {(at, root): 0 for root in self._of_no_kind(subtypes)}
