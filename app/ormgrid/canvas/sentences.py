"""What a spot means, in words: for its tooltip and for a screen reader."""

from ormcore.grid import Grid
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import fact_rules, verbalize_absence, verbalize_fact
from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import Mandatory, Uniqueness
from ormcore.schema.model import Schema
from ormcore.tables.links import Links
from ormcore.tables.model import Column, FactRef, Table
from ormgrid.canvas.measure import cell_texts
from ormgrid.canvas.spots import Spot

_MOST = 6  # sentences about one cell

Words = tuple[list[str], list[str]]
"""What is so, and then the remarks on it."""


def cell_words(grid: Grid, table: Table, spot: Spot, links: Links) -> Words:
    """The facts of a value, and the rules of its fact type."""
    view, cell = grid.examples.view, table.rows[spot.row][spot.leaf]
    facts = [_fact_sentence(grid, table, each) for each in links.facts[:_MOST]]
    if len(links.facts) > _MOST:
        facts.append(f"… and {len(links.facts) - _MOST} more.")
    said = facts or _absences(grid, table, spot)[:_MOST]
    if cell.kind == "value" and (not said or cell_texts(cell)[0] != cell.text):
        said.insert(0, f"{table.leaves[spot.leaf].title}: {cell.text}")
    remarks = [f"{cell.text}: {cell.note}"] if cell.note else []
    if said and spot.group.fact:
        remarks += _rules(view, spot.group.fact)
    return said, remarks


def _fact_sentence(grid: Grid, table: Table, fact: FactRef) -> str:
    population = grid.examples.population
    near = next((group.near for group in table.groups if group.fact == fact.fact), None)
    row = population.facts[fact.fact][fact.row]
    return verbalize_fact(grid.examples.view, population, fact.fact, row, near)


def _absences(grid: Grid, table: Table, spot: Spot) -> list[str]:
    """What the nils in a row say: of its root, or in the last band of the values beside them."""
    row, root = table.rows[spot.row], table.band_at(spot.row).key
    if row[spot.leaf].kind == "blank":
        return []
    absent: list[tuple[str, str]] = []
    spans = iter(table.spans)
    for group in table.groups:
        cells = [(column, row[next(spans).start]) for column in group.columns]
        if (
            group.fact not in grid.examples.view.facts
            or (spot.group.fact
            and spot.group is not group)
        ):
            continue
        if root is None:
            absent += [(c.role, cell.owner) for c, cell in cells if c.role and cell.owner]
        elif group.near and all(cell.kind == "nil" and not cell.owner for _, cell in cells):
            absent.append((group.near, root))
    view, population = grid.examples.view, grid.examples.population
    return [verbalize_absence(view, population, role, key) for role, key in absent]


def _rules(schema: Schema, fact: str) -> list[str]:
    if fact in schema.facts:
        return fact_rules(schema, fact)
    return [verbalize_constraint(schema, schema.constraint[fact])]


def header_words(schema: Schema, spot: Spot) -> Words:
    fact, title = spot.group.fact or "", spot.column.title if spot.column else ""
    match spot.kind:
        case "bar" | "new_bar" | "dot" if fact not in schema.facts:
            return _rules(schema, fact), []
        case "bar":
            return _bar_words(schema, spot)
        case "dot":
            return _dot_words(schema, spot.roles[0])
        case "title" if spot.column:
            return _title_words(schema, spot, spot.column)
        case "strip" if fact:
            phrase = fact_phrase(schema, fact, spot.group.near) if fact in schema.facts else ""
            return [phrase or spot.group.reading], _rules(schema, fact)
        case "external":
            return _rules(schema, spot.constraint), ["Click to open this constraint as a table."]
        case "objects":
            return [f"Show {schema.objectifier[fact].name} as a column"], []
    hints = {
        "strip": "Drag to move this table",
        "new_bar": "Add a uniqueness constraint…",
        "extend": f"Extend {title} by more fact types",
        "explode": f"Explode {title} into the parts of its identifier",
        "collapse": f"Collapse {title} into one column",
        "remove": f"Remove {title} from this table",
        "close": "Close this table",
    }
    return [hints[spot.kind]], []


def _title_words(schema: Schema, spot: Spot, column: Column) -> Words:
    rules = _rules(schema, spot.group.fact) if spot.group.fact else []
    return [f"{column.title} {column.reference}".strip()], rules


def _bar_words(schema: Schema, spot: Spot) -> Words:
    stated = schema.constraint.get(spot.constraint)
    if stated is None:
        sentence = verbalize_constraint(schema, Uniqueness(id="", roles=spot.roles))
        return ["Click to add this uniqueness constraint:"], [sentence]
    remarks = ["It is deontic: the examples may break it."] if stated.deontic else []
    return [verbalize_constraint(schema, stated)], [*remarks, "Click to remove it."]


def _dot_words(schema: Schema, role: str) -> Words:
    player, stated = schema.name_of(schema.player[role]), schema.mandatory_on(role)
    if not stated:
        sentence = verbalize_constraint(schema, Mandatory(id="", roles=(role,)))
        return ["Click to make this role mandatory:"], [sentence]
    shown = min(stated, key=lambda each: (each.deontic, each.implied))
    remarks = ["Click to make the role optional."]
    if shown.deontic:
        remarks = ["It is deontic: the examples may break it.", "Click to switch it."]
    elif shown.implied:
        remarks = [
            f"This is implied: {player} is not independent, so it must play some role, "
            "and it has no other.",
            f"Click to make {player} independent.",
        ]
    return [verbalize_constraint(schema, shown)], remarks
