"""The change that a click on a part of a header makes, worked out before it is applied."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ormcore.document import Document, GridSpec
from ormcore.errors import EditError
from ormcore.forest import steps
from ormcore.forest.tree import Link, Tree
from ormcore.grid_edits import with_grid, with_schema
from ormcore.language.readings import fact_phrase
from ormcore.schema.edits.constraints import toggle_mandatory, toggle_uniqueness
from ormcore.schema.model import Schema
from ormcore.tables.headers.cardinality_edits import HeaderOption, count_wordings, sharing_wordings
from ormcore.tables.model import Column
from ormgrid.canvas.commands.tab_edits import with_tree
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.workspace import Workspace

_STEPS: dict[str, Callable[[Schema, Tree, int], Tree]] = {
    "explode": steps.explode,
    "collapse": steps.collapse,
    "remove": steps.remove,
}


class Edit(NamedTuple):
    """A changed document, and the name of the undo step that leads to it."""

    step: str
    document: Document


class Edits:
    """The edits to the workspace's current grid and to its schema."""

    def __init__(self, workspace: Workspace) -> None:
        if workspace.spec is None:
            raise EditError("No grid is open.")
        self.workspace, self.schema, self.spec = workspace, workspace.schema, workspace.spec

    def of_part(self, part: TablePart) -> Edit | None:
        """The edit that a click makes at once; None where it asks first, or changes nothing."""
        schema, tree, column, fact = self.schema, self.spec.tree, part.column, part.group.fact or ""
        match part.kind:
            case "remove" if column and column.subtypes and column.node is not None:
                hidden = steps.show_subtypes(schema, tree, column.node, shown=False)
                return self.of_tree(f"Remove the subtypes of {schema.name_of(column.type)}", hidden)
            case "explode" | "collapse" | "remove" if column and column.node is not None:
                changed = _STEPS[part.kind](schema, tree, column.node)
                return self.of_tree(f"{part.kind.capitalize()} {column.title}", changed)
            case "objects" if part.group.hidden_objects is not None:
                changed = steps.show_objects(schema, tree, part.group.hidden_objects)
                return self.of_tree(f"Show {schema.objectifier[fact].name}", changed)
            case "close":
                kept = tuple(key for key in self.spec.derived if key != part.constraint)
                return self._of_grid("Close table", self.spec.but(derived=kept))
            case "bar" | "new_bar" | "dot" if fact not in schema.facts:
                raise EditError(
                    "This table is derived. Change its constraint from the Schema menu."
                )
            case "bar":
                return self.of_key(part.roles)
            case "dot":
                verb = "Remove" if schema.mandatory_on(part.roles[0]) else "Add"
                step = f"{verb} mandatory in {fact_phrase(schema, fact)}"
                return self._of_schema(step, toggle_mandatory(schema, part.roles[0]))
            case "count" | "sharing" if len(wordings := self.wordings(part)) == 1:
                return self.of_wording(part, wordings[0])
        return None

    def wordings(self, part: TablePart) -> list[HeaderOption]:
        """What the words in a header could say instead."""
        column = part.column or part.group.columns[0]
        if part.kind == "count":
            return count_wordings(self.schema, part.group, column)
        return sharing_wordings(self.schema, column)

    def of_wording(self, part: TablePart, wording: HeaderOption) -> Edit:
        title = (part.column or part.group.columns[0]).title
        return self._of_schema(f"Change {title} to “{wording.text}”", wording.apply())

    def has_key(self, roles: Sequence[str]) -> bool:
        """Whether a uniqueness constraint is stated on just these roles."""
        stated = self.schema.uniqueness_of(self.schema.fact_of[roles[0]].id)
        return any(set(key.roles) == set(roles) for key in stated)

    def of_key(self, roles: Sequence[str]) -> Edit:
        """The edit that switches the uniqueness constraint on some roles."""
        verb = "Remove" if self.has_key(roles) else "Add"
        step = f"{verb} uniqueness in {fact_phrase(self.schema, self.schema.fact_of[roles[0]].id)}"
        return self._of_schema(step, toggle_uniqueness(self.schema, roles))

    def of_extension(self, column: Column, picks: Sequence[Link | None]) -> Edit:
        """The edit that extends a column by some links, and for None by its subtypes."""
        tree, node = self.spec.tree, column.node or 0
        if None in picks:
            tree = steps.show_subtypes(self.schema, tree, node)
        tree = steps.extend(self.schema, tree, [(node, link) for link in picks if link])
        return self.of_tree(f"Extend {column.title}", tree)

    def of_tree(self, step: str, tree: Tree) -> Edit:
        return self._of_grid(step, with_tree(self.spec, tree))

    def _of_grid(self, step: str, spec: GridSpec) -> Edit:
        return Edit(step, with_grid(self.workspace.document, self.workspace.current, spec))

    def _of_schema(self, step: str, schema: Schema) -> Edit:
        return Edit(step, with_schema(self.workspace.document, schema))
