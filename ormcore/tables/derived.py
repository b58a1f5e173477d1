"""The table of a derived fact type."""

from ormcore.language.readings import fact_phrase
from ormcore.schema.derived import DerivedFactType
from ormcore.schema.join_rows import bindings
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.build import Lines, banded
from ormcore.tables.cells import CellMaker
from ormcore.tables.headers import reference_of
from ormcore.tables.model import Bar, Column, Group, RoleBox, Table


def derived_table(view: Schema, population: Population, derived: DerivedFactType) -> Table:
    """The joined rows, in which no combination under the bar occurs twice."""
    maker = CellMaker(view, population)

    def column(type_id: str, role: str | None) -> Column:
        return Column(None, type_id, view.name_of(type_id), reference_of(view, type_id), role)

    hub = column(derived.hub_type, None)
    columns = tuple(column(view.player[role], role) for role in derived.roles)
    group = Group(
        columns,
        derived.id,
        " and ".join(fact_phrase(view, view.fact_of[role].id) for role in derived.roles),
        tuple(RoleBox(role, "no") for role in derived.roles),
        (Bar(derived.id, derived.roles, view.constraint[derived.id].deontic),),
    )
    lists: dict[str, Lines] = {}
    for binding in bindings(population, derived.join):
        keys = zip(columns, (binding[v] for v in derived.join.outputs), strict=True)
        line = [cell for each, key in keys for cell in maker.cells(each, key)]
        lists.setdefault(binding[derived.hub], []).append(line)
    bands: list[tuple[str | None, list[Lines]]] = [
        (key, [[maker.cells(hub, key)], lines]) for key, lines in lists.items()
    ]
    return banded(derived.id, None, (Group((hub,)), group), bands)
