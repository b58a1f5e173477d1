"""What a part means, in words: for its tooltip and for a screen reader."""

from collections.abc import Sequence

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import verbalize_case
from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import Mandatory, Uniqueness
from ormcore.schema.model import Schema
from ormcore.tables.grid import Grid
from ormcore.tables.headers.cardinality import conditional_rules
from ormcore.tables.model import UNSHOWN, Column, FactRef
from ormcore.tables.sentences import Words, cell_words, rules_of
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.scene import GridScene


def cell_tip(grid: Grid, scene: GridScene, part: TablePart, facts: Sequence[FactRef]) -> Words:
    """What a cell says."""
    if scene.table_of(part).band_at(part.row).key == "":
        return ["This row has just gone."], []
    return cell_words(grid, scene.tables, scene.cell_of(part), facts)


def data_tip(grid: Grid, part: TablePart) -> list[str]:
    """The cases of a column's fact type that real rows lack, in full."""
    starts = {"never": "Never in the data", "unknown": "Not known"}
    return [
        f"{starts[missing.verdict]}: {verbalize_case(grid.examples.view, missing.case)}"
        for missing in (grid.examples.not_shown if grid.real and part.kind == "title" else ())
        if missing.case.fact == part.group.fact
    ]


def header_tip(schema: Schema, part: TablePart) -> Words:
    """What a part of a header means, and what a click on it does."""
    fact, title = part.group.fact or "", part.column.title if part.column else ""
    match part.kind:
        case "bar" | "new_bar" | "dot" if fact not in schema.facts:
            return rules_of(schema, part.group), []
        case "bar":
            return _bar_words(schema, part)
        case "dot":
            return _dot_words(schema, part.roles[0])
        case "title" if part.column:
            return _title_words(schema, part, part.column)
        case "count" | "sharing" if part.column:
            words = part.column.count if part.kind == "count" else part.column.sharing
            unshown = ["The rows do not show this. F8 says why."] * words.endswith(UNSHOWN)
            rules = rules_of(schema, part.group) or ["No rule limits this."]
            return rules, [*unshown, "Click to change it."]
        case "remove" if part.column and part.column.subtypes:
            return ["Remove the subtypes, with all that hangs from them"], []
        case "extend" if part.column and part.column.subtypes:
            return ["Extend the subtypes by their own fact types"], []
        case "reading" if fact:
            phrase = fact_phrase(schema, fact, part.group.near) if fact in schema.facts else ""
            return [phrase or part.group.reading], rules_of(schema, part.group)
        case "external" if part.constraint in schema.constraint:
            sentence = verbalize_constraint(schema, schema.constraint[part.constraint])
            return [sentence], ["Click to open this constraint as a table."]
        case "objects":
            return [f"Show {schema.objectifier[fact].name} as a column"], []
    hints = {
        "reading": "Drag to move this table",
        "new_bar": "Add a uniqueness constraint…",
        "extend": f"Extend {title} by more fact types",
        "explode": f"Explode {title} into the parts of its identifier",
        "collapse": f"Collapse {title} into one column",
        "remove": f"Remove {title}, with its fact type and all that hangs from it",
        "external": "Open this constraint as a table",
        "close": "Close this table",
    }
    return [hints[part.kind]], []


def _title_words(schema: Schema, part: TablePart, column: Column) -> Words:
    name = f"{column.title} {column.reference}".strip()
    if column.subtypes:
        names = ", ".join(map(schema.name_of, column.subtypes))
        return [f"The subtypes of {schema.name_of(column.type)}: {names}"], rules_of(
            schema, part.group
        )
    if part.group.fact not in schema.facts or column.type not in schema.types:
        return [name], rules_of(schema, part.group)
    hint = f"Click to select the fact type; click again to select {column.title}."
    return [name], [*rules_of(schema, part.group), hint]


def _bar_words(schema: Schema, part: TablePart) -> Words:
    stated = schema.constraint.get(part.constraint)
    if stated is None:
        sentence = verbalize_constraint(schema, Uniqueness(id="", roles=part.roles))
        partly = _conditional_words(schema, part.roles, keys=True)
        return [*partly, "Click to add this uniqueness constraint:"], [sentence]
    remarks = ["It is deontic: the examples may break it."] if stated.deontic else []
    return [verbalize_constraint(schema, stated)], [*remarks, "Click to remove it."]


def _conditional_words(schema: Schema, roles: tuple[str, ...], keys: bool) -> list[str]:
    """What holds of some roles only under a condition, so that no bar or dot shows it."""
    rules = (r for r in conditional_rules(schema, *roles) if (r.unique is not None) == keys)
    return [verbalize_constraint(schema, rule) for rule in rules]


def _dot_words(schema: Schema, role: str) -> Words:
    player, stated = schema.name_of(schema.player[role]), schema.mandatory_on(role)
    if not stated:
        sentence = verbalize_constraint(schema, Mandatory(id="", roles=(role,)))
        partly = _conditional_words(schema, (role,), keys=False)
        return [*partly, "Click to make this role mandatory:"], [sentence]
    shown = min(stated, key=lambda rule: (rule.deontic, rule.implied))
    remarks = ["Click to remove it."]
    if shown.deontic:
        remarks = ["It is deontic: the examples may break it.", "Click to remove it."]
    elif shown.implied:
        remarks = [
            f"This is implied: {player} is not independent, so it must play some role, "
            "and it has no other.",
            f"Click to make {player} independent.",
        ]
    return [verbalize_constraint(schema, shown)], remarks
