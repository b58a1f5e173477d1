"""The table that shows an external uniqueness constraint.

Such a constraint spans roles of several fact types. Joining those gives a derived fact type, in
which it is an ordinary key.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ormcore.language.readings import fact_phrase
from ormcore.schema.derived import DerivedFactType, derived_fact_type
from ormcore.schema.joins import bindings
from ormcore.schema.model import Schema
from ormcore.tables.build import Lines, with_bands
from ormcore.tables.cells import CellMaker
from ormcore.tables.headers.columns import plain_column
from ormcore.tables.headers.titles import titled_by_role
from ormcore.tables.model import Bar, Group, RoleBox, Table
from ormcore.tables.order import in_natural_order


def derived_in(view: Schema, constraints: Iterable[str]) -> list[DerivedFactType]:
    """The derived fact types of those of some constraints that are in view and have one."""
    found = (
        derived_fact_type(view, view.constraint[c]) for c in constraints if c in view.constraint
    )
    return [derived for derived in found if derived]


def derived_table(maker: CellMaker, derived: DerivedFactType, places: Mapping[str, int]) -> Table:
    """The joined rows, in which no combination under the bar occurs twice."""
    view, hub = maker.view, plain_column(maker.view, derived.hub_type)
    columns = tuple(replace(plain_column(view, view.player[r]), role=r) for r in derived.roles)
    group = Group(
        columns,
        derived.id,
        " and ".join(fact_phrase(view, view.fact_of[role].id) for role in derived.roles),
        tuple(RoleBox(role, "no") for role in derived.roles),
        (Bar(derived.id, derived.roles, view.constraint[derived.id].deontic),),
    )
    lists: dict[str, Lines] = {}
    for binding in bindings(maker.population, derived.join):
        keys = zip(columns, (binding[v] for v in derived.join.outputs), strict=True)
        line = [cell for column, key in keys for cell in maker.cells(column, key)]
        lists.setdefault(binding[derived.hub], []).append(line)
    bands: list[tuple[str | None, list[Lines]]] = [
        (key, [[maker.cells(hub, key)], lists[key]])
        for key in in_natural_order(lists, maker.captions, places)
    ]
    groups = tuple(titled_by_role(view, [Group((hub,)), group]))
    return with_bands(Table(derived.id, None, groups), bands)
