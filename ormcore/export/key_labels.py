"""One label for each instance, though a subtype with its own identifier gives it a second name."""

from itertools import chain, count

from ormcore.schema.identification import value_type_of
from ormcore.tables.grid import Grid
from ormcore.values.domains.domain import allows, restrictions

Names = dict[str, dict[str, str]]
"""For each instance, what each of its types calls it."""


def names_by_type(grid: Grid) -> Names:
    """The label of each instance in each of its types."""
    view, population = grid.examples.view, grid.examples.population
    names: Names = {}
    for type_id in view.types:
        for key in population.instances.get(type_id, ()):
            names.setdefault(key, {})[type_id] = grid.captions.label(key, type_id)
    return names


def key_labels(grid: Grid, names: Names) -> dict[str, str]:
    """A label for each instance, distinct within every type."""
    shown = _first_shown(grid)
    choices = {key: _ranked(grid, key, names[key], shown.get(key)) for key in names}
    taken: set[tuple[str, str]] = set()
    labels: dict[str, str] = {}
    for key in sorted(names, key=lambda key: len(choices[key])):  # a sole name is never taken
        labels[key] = _first_free(choices[key], list(names[key]), taken)
        taken.update((type_id, labels[key]) for type_id in names[key])
    return {key: labels[key] for key in names}


def _first_shown(grid: Grid) -> dict[str, str]:
    cells = [cell for table in grid.tables for row in table.rows for cell in row]
    return {cell.key: cell.label for cell in reversed(cells) if cell.key}


def _ranked(grid: Grid, key: str, names: dict[str, str], shown: str | None) -> list[str]:
    """An instance's names: first those that all its value constraints allow, then the one shown."""
    distinct = list(dict.fromkeys(names.values()))
    if len(distinct) == 1:
        return distinct
    view, facts = grid.examples.view, grid.examples.population.facts
    played = [
        role.id
        for type_id in names
        for role in view.roles_of(type_id)
        if any(row[view.position[role.id]] == key for row in facts[view.fact_of[role.id].id])
    ]
    rules = [
        (view.types[value_type].data_type, constraint.ranges)
        for subject in (*names, *played)
        if (value_type := value_type_of(view, view.player.get(subject, subject)))
        for constraint in restrictions(view, subject)
    ]
    return sorted(
        distinct, key=lambda name: (sum(not allows(*rule, name) for rule in rules), name != shown)
    )


def _first_free(choices: list[str], types: list[str], taken: set[tuple[str, str]]) -> str:
    numbered = (f"{choices[0]} ({number})" for number in count(2))
    candidates = chain(choices, numbered)
    return next(
        name for name in candidates if all((type_id, name) not in taken for type_id in types)
    )
