"""What one table lists: its root instances, and their facts in each of its groups."""

from ormcore.caching import cached_property
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.model import Column, FactRef, Group, Table


class Listing:
    """The instances and facts under a table's header, before they have captions or an order."""

    is_whole = True  # whether it lists all of a population, where some unused ones say nothing

    def __init__(self, view: Schema, population: Population, table: Table) -> None:
        self.view, self.population, self.table = view, population, table
        self.facts = [self._facts_by_root(group) for group in table.groups]
        self.roots = self._roots()

    def near_type(self, group: Group) -> str:
        """The type whose instances can have facts in a group."""
        view = self.view
        return view.player[group.near] if group.near else view.objectifier[group.fact or ""].id

    def instance_in(self, column: Column, fact: FactRef) -> str | None:
        """The instance that a fact shows in a column; None for a unary."""
        if column.role:
            return self.population.facts[fact.fact][fact.row][self.view.position[column.role]]
        is_object = column.type in self.view.types
        return self.population.objects[fact.fact][fact.row] if is_object else None

    @cached_property
    def unused(self) -> dict[str | None, str]:
        """For each role with a column, an instance that does not play it. More would say nothing.

        Roles of one type get different ones where they can, so that no row holds a value twice.
        """
        found: dict[str | None, str] = {}
        for group in self.table.groups:
            for role, type_id in ((c.role, c.type) for c in group.columns if c.role):
                at = self.view.position[role]
                playing = {row[at] for row in self.population.facts[group.fact or ""]}
                idle = [key for key in self.population.instances[type_id] if key not in playing]
                if idle:
                    found[role] = min(idle, key=lambda key: key in found.values())
        return found

    def _facts_by_root(self, group: Group) -> dict[str, list[FactRef]]:
        if group.fact is None:
            return {}
        if group.near:
            at = self.view.position[group.near]
            keys = tuple(row[at] for row in self.population.facts[group.fact])
        else:
            keys = self.population.objects[group.fact]
        found: dict[str, list[FactRef]] = {}
        for row, key in enumerate(keys):
            found.setdefault(key, []).append(FactRef(group.fact, row))
        return found

    def _roots(self) -> list[str]:
        """The root's instances, and those of its supertypes that an inherited role needs."""
        instances = self.population.instances
        playing = (key for by_root in self.facts for key in by_root)
        roots = dict.fromkeys([*instances[self.table.columns[0].type], *playing])
        for group, by_root in zip(self.table.groups, self.facts, strict=True):
            players = instances[self.near_type(group)] if group.fact else ()
            idle = [key for key in players if key not in by_root]
            if idle and roots.keys().isdisjoint(idle):
                roots[idle[0]] = None
        return list(roots)
