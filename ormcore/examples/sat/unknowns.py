"""A population as variables: which instances are in each type, and which rows in each fact type."""

from collections.abc import Callable, Collection
from itertools import pairwise, product

from ormcore.examples.sat.formula import FALSE, TRUE, Formula, Term
from ormcore.examples.sat.pools import Pools, SearchScope
from ormcore.examples.sat.relations import Cell, Slot, project, tallies
from ormcore.examples.supplies import Supplies
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row, columns_of, player_of
from ormcore.values.domains.domain import in_domain


class Unknowns:
    """The variables of a population near a given one, and the formula that they belong to.

    The formula starts with what every population obeys: subtyping, domains, and no row twice.
    """

    def __init__(
        self,
        view: Schema,
        supplies: Supplies,
        given: Population,
        scope: SearchScope,
        loose: Collection[str] = (),
    ) -> None:
        """The slots of a fact type have one of its keys built in, unless it is `loose`."""
        self.view, self.given, self.formula = view, given, Formula()
        self.pools = Pools(view, supplies, given, scope)
        self.member = {type_id: self._members(type_id) for type_id in view.types}
        self.slots: dict[str, list[Slot]] = {}
        self.kept_rows: list[Term] = []  # terms that say that a given row is still there
        self.no_new_rows: list[Term] = []  # terms that say that a slot stays empty
        for fact in view.facts:
            self._lay_slots(fact, scope.room[fact], fact in loose, fact in scope.free)
        self._require_structure()

    def _members(self, type_id: str) -> dict[str, Term]:
        keys, values = self.pools.of_type(type_id), self.pools.values
        allowed = (k for k in keys if k not in values or in_domain(self.view, type_id, values[k]))
        given = set(self.given.instances.get(type_id, ()))
        return {key: self.formula.variable(key in given) for key in allowed}

    def is_a(self, type_id: str, key: str) -> Term:
        """The term that says that an instance is in a type."""
        return self.member[type_id].get(key, FALSE)

    def _lay_slots(self, fact: str, room: int, loose: bool, free: bool) -> None:
        view, columns = self.view, columns_of(self.view, fact)
        pools = [
            [key for key in self.pools.of_column(c) if key in self.member[player_of(view, c)]]
            for c in columns
        ]
        rows = list(self.given.facts.get(fact, ()))
        if fact in view.objectifier:
            rows = [(*row, key) for row, key in zip(rows, self.given.objects[fact], strict=True)]
        anchors = self._anchors(fact, columns, pools, loose)
        starts: list[tuple[dict[int, str], Row | None]]
        if not loose and (pairs := self._named_in_advance(fact, pools, rows)):
            starts = [(dict(enumerate(pair)), pair if pair in rows else None) for pair in pairs]
        elif anchors:
            by_anchor = {tuple(row[at] for at in anchors): row for row in rows}
            starts = [
                (dict(zip(anchors, keys, strict=True)), by_anchor.get(keys))
                for keys in product(*(pools[at] for at in anchors))
            ]
        else:
            spare = max(room + len(columns), max(map(len, pools)) - len(rows)) if free else room
            starts = [({}, row) for row in [*rows, *[None] * spare]]
        if not free:
            starts = [(dict(enumerate(row)), row) for row in rows] + [
                (fixed, None) for fixed, row in starts if not row and self._is_new(columns, fixed)
            ]
        self.slots[fact] = [self._slot(columns, pools, fixed, row) for fixed, row in starts]
        if not anchors:
            for earlier, later in pairwise(self.slots[fact][len(rows) :]):
                self.formula.require(earlier.used, -later.used)

    def _is_new(self, columns: tuple[str, ...], fixed: dict[int, str]) -> bool:
        given = self.given.instances
        known = (key in given[player_of(self.view, columns[at])] for at, key in fixed.items())
        return not fixed or not all(known)

    def _named_in_advance(self, fact: str, pools: list[list[str]], rows: list[Row]) -> list[Row]:
        """For a reference mode, a value for each entity, where it cannot matter which."""
        roles = self.view.facts[fact].role_ids
        free = [at for at, role in enumerate(roles) if role in self.pools.interchangeable]
        if len(free) != 1 or len(pools) != 2 or not is_reference_fact(self.view, fact):
            return []
        far = free[0]
        named = {row[1 - far]: row[far] for row in rows}
        unnamed = [key for key in pools[1 - far] if key not in named]
        unused = [key for key in pools[far] if key not in named.values()]
        if len(unused) < len(unnamed):
            return []
        named |= zip(unnamed, unused, strict=False)
        return [(entity, value) if far else (value, entity) for entity, value in named.items()]

    def _anchors(
        self, fact: str, columns: tuple[str, ...], pools: list[list[str]], loose: bool
    ) -> list[int]:
        """The places that tell the slots apart. Fixing them spares the solver their orderings."""
        if fact in columns:
            return [len(columns) - 1]
        keys = [] if loose else self.view.keys(fact)
        unique = [at for at, column in enumerate(columns) if frozenset([column]) in keys]
        if unique:
            return [min(unique, key=lambda at: len(pools[at]))]
        return list(range(len(columns))) if len(columns) <= 2 else []

    def _slot(
        self,
        columns: tuple[str, ...],
        pools: list[list[str]],
        fixed: dict[int, str],
        row: Row | None,
    ) -> Slot:
        formula = self.formula
        used = formula.variable(row is not None)
        cells: list[Cell] = []
        for at, column in enumerate(columns):
            members = self.member[player_of(self.view, column)]
            if at in fixed:
                cells.append({fixed[at]: TRUE})
                formula.require(-used, members[fixed[at]])
                continue
            cells.append({k: formula.variable(row is not None and row[at] == k) for k in pools[at]})
            formula.require(-used, *cells[-1].values())
            formula.require(formula.at_most(cells[-1].values(), 1))
            for key, term in cells[-1].items():
                formula.require(-term, members[key])
                formula.require(-term, used)
        if row is None:
            self.no_new_rows.append(-used)
        else:
            held = [cell[key] for cell, key in zip(cells, row, strict=True) if key in cell]
            self.kept_rows += [used, *(term for term in held if term != TRUE)]
        return Slot(used, tuple(cells))

    def _require_structure(self) -> None:
        view, formula = self.view, self.formula
        for arrow in view.subtypings:
            for key, term in self.member[arrow.subtype].items():
                formula.require(-term, self.is_a(arrow.supertype, key))
        somewhere: dict[str, list[Term]] = {}
        for members in self.member.values():
            for key, term in members.items():
                somewhere.setdefault(key, []).append(term)
        for spares in self.pools.spare_entities:
            exists = [formula.any(somewhere[key]) for key in spares]
            for earlier, later in pairwise(exists):
                formula.require(earlier, -later)
        for limited in view.object_types:
            if limited.kind == "value" and limited.domain_size is not None:
                formula.require(
                    formula.at_most(self.member[limited.id].values(), limited.domain_size)
                )
        for fact, slots in self.slots.items():
            arity = len(view.facts[fact].roles)
            if arity > 2 or fact in view.objectifier:
                for tally in tallies(formula, project(slots, range(arity))):
                    formula.require(formula.at_most(tally, 1))
            if fact in view.objectifier:
                for slot in slots:
                    (key,) = slot.cells[-1]
                    formula.require(slot.used, -self.is_a(view.objectifier[fact].id, key))

    def closeness(self) -> list[Term]:
        """The terms that keep what was given, and those that add nothing; the dearest first."""
        kept, nothing_new = [], []
        for type_id, members in self.member.items():
            given = set(self.given.instances.get(type_id, ()))
            kept += [term for key, term in members.items() if key in given]
            nothing_new += [-term for key, term in members.items() if key not in given]
        return kept + self.kept_rows + nothing_new + self.no_new_rows

    def population(self, holds: Callable[[Term], bool]) -> Population:
        """The population of a model."""
        instances = {
            type_id: tuple(key for key, term in members.items() if holds(term))
            for type_id, members in self.member.items()
        }
        present = {key for keys in instances.values() for key in keys}
        facts: dict[str, tuple[Row, ...]] = {}
        objects: dict[str, Row] = {}
        for fact, slots in self.slots.items():
            arity = len(self.view.facts[fact].roles)
            place = {row: at for at, row in enumerate(self.given.facts.get(fact, ()))}
            rows = [_row(slot, holds) for slot in slots if holds(slot.used)]
            rows.sort(key=lambda row: place.get(row[:arity], len(place)))
            facts[fact] = tuple(row[:arity] for row in rows)
            if fact in self.view.objectifier:
                objects[fact] = tuple(row[-1] for row in rows)
        values = {key: value for key, value in self.pools.values.items() if key in present}
        return Population(instances, facts, objects, values)


def _row(slot: Slot, holds: Callable[[Term], bool]) -> Row:
    return tuple(next(k for k, t in cell.items() if holds(t)) for cell in slot.cells)
